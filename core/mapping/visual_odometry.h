#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// An estimator with a map of its own, whose poses another estimator can be built on.
class VisualOdometry : public Estimator {
 public:
  /// What the last step did to the world that its poses are in.
  struct WorldChange {
    bool is_new = false;  ///< Another piece of map began, with a scale of its own.
    bool jumped = false;  ///< A loop was closed.
  };

  virtual std::unique_ptr<VisualOdometry> copy() const = 0;
  std::unique_ptr<Estimator> clone() const final { return copy(); }
  virtual WorldChange world_change() const = 0;
};

}  // namespace slamscope
