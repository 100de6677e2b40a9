#pragma once

#include <optional>
#include <utility>

#include "widgets/plots/chart.h"

namespace slamscope {

/// The ends of a chart's vertical axis, for what lies within `span`. Lines always fit. Bands may
/// run off, since a filter's first uncertainty would flatten all that follows. So may the lines of
/// a run that is far worse than the leading one.
std::pair<double, double> value_range(const Chart& chart, TimeSpan span);

/// Makes the chart logarithmic if its values are positive and span more than two decades.
Chart with_fitting_scale(Chart chart);

/// A logarithmic chart whose range holds zero is linear up to about 1, and logarithmic beyond on
/// both sides. Its axis is then one of asinh(value).
bool is_compressed(const Chart& chart);
double to_axis(const Chart& chart, double value);
double from_axis(const Chart& chart, double coordinate);

/// The least of 1, 2 and 5 times a power of ten that is not below `value`.
double round_up(double value);

/// Empty outside the curve and in its gaps.
std::optional<double> value_at(const Curve& curve, double time);

}  // namespace slamscope
