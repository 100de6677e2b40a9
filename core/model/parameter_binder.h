#pragma once

#include <algorithm>
#include <type_traits>
#include <utility>

#include "core/model/parameter.h"

namespace slamscope {

/// Ties the fields of an options struct to their declarations:
///
///     struct GateOptions {
///       double sigma = 3;
///       void declare(ParameterBinder& bind) { bind(sigma, {.key = "gate.sigma", ...}); }
///     };
///
/// The field gives the type and the default. An enum's choices are named in the enum's order.
class ParameterBinder {
 public:
  /// Fields whose key is in `values` are set from there.
  explicit ParameterBinder(const ParameterValues& values) : values_(&values) {}

  template <typename Field>
  void operator()(Field& field, const Parameter& parameter) {
    if constexpr (std::is_enum_v<Field>) {
      field = static_cast<Field>(bind_choice(static_cast<std::size_t>(field), parameter));
    } else {
      bind_value(field, parameter);
    }
  }

  /// Keeps a released key, which has no field any more, with the range and default that it had.
  void retire(const std::string& key, double default_value, double max, const std::string& help);

  const std::vector<Parameter>& declared() const { return declared_; }

 private:
  // These are not inline, since there are hundreds of declarations to compile.
  template <typename Value>
  void bind_value(Value& field, const Parameter& parameter);
  std::size_t bind_choice(std::size_t chosen, const Parameter& parameter);

  const ParameterValues* values_;
  std::vector<Parameter> declared_;
};

template <typename Options>
std::vector<Parameter> parameters_of(Options defaults) {
  const ParameterValues none;
  ParameterBinder bind(none);
  defaults.declare(bind);
  return bind.declared();
}

/// `options` with `values` applied. The values must be valid, as those from parse_value are.
template <typename Options>
Options with_values(Options options, const ParameterValues& values) {
  ParameterBinder bind(values);
  options.declare(bind);
  return options;
}

}  // namespace slamscope
