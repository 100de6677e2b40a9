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
  void operator()(Field& field, Parameter parameter) {
    const auto given = values_->find(parameter.key);
    if constexpr (std::is_enum_v<Field>) {
      const auto& names = parameter.choices;
      parameter.default_value = names.at(static_cast<std::size_t>(field));
      if (given != values_->end()) {
        const auto name = std::ranges::find(names, std::get<std::string>(given->second));
        field = static_cast<Field>(name - names.begin());
      }
    } else {
      parameter.default_value = field;
      if (given != values_->end()) field = std::get<Field>(given->second);
    }
    declared_.push_back(std::move(parameter));
  }

  const std::vector<Parameter>& declared() const { return declared_; }

 private:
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
