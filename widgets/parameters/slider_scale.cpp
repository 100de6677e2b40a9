#include "widgets/parameters/slider_scale.h"

#include <QString>
#include <algorithm>
#include <cmath>

namespace slamscope {
namespace {

bool is_logarithmic(const Parameter& parameter) {
  return parameter.logarithmic && parameter.max > 0;
}

/// A logarithmic range that starts at zero covers four decades, and snaps to zero at its end.
double lowest_positive(const Parameter& parameter) {
  return parameter.min > 0 ? parameter.min : 1e-4 * parameter.max;
}

}  // namespace

int slider_position(const Parameter& parameter, const ParameterValue& value) {
  const double number =
      std::holds_alternative<int>(value) ? std::get<int>(value) : std::get<double>(value);
  const double low = lowest_positive(parameter);
  const double share = is_logarithmic(parameter)
                           ? std::log(number / low) / std::log(parameter.max / low)
                           : (number - parameter.min) / (parameter.max - parameter.min);
  return share > 0 ? qRound(std::min(share, 1.0) * kSliderSteps) : 0;
}

ParameterValue slider_value(const Parameter& parameter, int position) {
  const double share = static_cast<double>(position) / kSliderSteps;
  const double low = lowest_positive(parameter);
  double number = is_logarithmic(parameter) ? low * std::pow(parameter.max / low, share)
                                            : std::lerp(parameter.min, parameter.max, share);
  number = std::clamp(QString::number(number, 'g', 3).toDouble(), parameter.min, parameter.max);
  if (position == 0) number = parameter.min;
  if (position == kSliderSteps) number = parameter.max;
  if (std::holds_alternative<int>(parameter.default_value)) return qRound(number);
  return number;
}

}  // namespace slamscope
