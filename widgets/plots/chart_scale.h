#pragma once

#include <optional>
#include <utility>

#include "widgets/plots/chart.h"

namespace slamscope {

/// The ends of a chart's vertical axis, for what lies within `span`. Lines always fit. Bands may
/// run off, since a filter's first uncertainty would flatten all that follows.
std::pair<double, double> value_range(const Chart& chart, TimeSpan span);

/// Empty outside the curve and in its gaps.
std::optional<double> value_at(const Curve& curve, double time);

}  // namespace slamscope
