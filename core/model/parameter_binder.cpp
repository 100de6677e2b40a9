#include "core/model/parameter_binder.h"

namespace slamscope {

template <typename Value>
void ParameterBinder::bind_value(Value& field, const Parameter& parameter) {
  declared_.emplace_back(parameter).default_value = field;
  const auto given = values_->find(parameter.key);
  if (given != values_->end()) field = std::get<Value>(given->second);
}

template void ParameterBinder::bind_value(bool&, const Parameter&);
template void ParameterBinder::bind_value(int&, const Parameter&);
template void ParameterBinder::bind_value(double&, const Parameter&);
template void ParameterBinder::bind_value(std::string&, const Parameter&);

void ParameterBinder::retire(const std::string& key, double default_value, double max,
                             const std::string& help) {
  bind_value(
      default_value,
      {.key = key, .label = key, .max = max, .help = "It has no effect: " + help, .retired = true});
}

std::size_t ParameterBinder::bind_choice(std::size_t chosen, const Parameter& parameter) {
  const std::vector<std::string>& names = parameter.choices;
  std::string name = names.at(chosen);
  bind_value(name, parameter);
  return static_cast<std::size_t>(std::ranges::find(names, name) - names.begin());
}

}  // namespace slamscope
