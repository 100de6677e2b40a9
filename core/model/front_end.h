#pragma once

#include <functional>
#include <memory>

#include "core/model/frame.h"
#include "core/model/parameter.h"
#include "core/model/rig.h"

namespace slamscope {

/// The image work of an estimator. It takes no feedback from the filter, so runs that agree on its
/// parameters share its results. Like an estimator it is a value, and a copy is a checkpoint.
class FrontEnd {
 public:
  virtual ~FrontEnd() = default;

  virtual std::unique_ptr<FrontEnd> clone() const = 0;
  /// Takes effect from the next frame. `values` holds every parameter.
  virtual void configure(const ParameterValues& values) = 0;
  virtual Features process(const Frame& frame) = 0;
  /// The memory that a copy keeps alive.
  virtual std::size_t bytes() const = 0;
};

struct FrontEndInfo {
  std::string name;
  std::vector<Parameter> parameters;
  std::function<std::unique_ptr<FrontEnd>(const Rig&, const ParameterValues&)> make;
};

}  // namespace slamscope
