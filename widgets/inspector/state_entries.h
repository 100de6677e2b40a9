#pragma once

#include <QString>

#include "core/model/estimator.h"

namespace slamscope {

/// One row of the covariance. It points into a StateView.
struct StateEntry {
  const StateBlock* block = nullptr;
  std::size_t component = 0;
  double variance = 0;  ///< Not a number if the state has no covariance for it.

  QString name() const;
};

std::vector<StateEntry> entries_of(const StateView& state);

}  // namespace slamscope
