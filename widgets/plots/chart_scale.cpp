#include "widgets/plots/chart_scale.h"

#include <algorithm>
#include <cmath>
#include <limits>

namespace slamscope {

std::pair<double, double> value_range(const Chart& chart, TimeSpan span) {
  if (chart.range) return *chart.range;
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  const auto include = [&](const Curve& curve, const std::vector<double>& values, double trimmed) {
    std::vector<double> seen;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const double value = chart.logarithmic ? std::log10(values[i]) : values[i];
      const bool within = curve.time[i] >= span.begin && curve.time[i] <= span.end;
      if (within && std::isfinite(value)) seen.push_back(value);
    }
    if (seen.empty()) return;
    const auto skipped = static_cast<std::ptrdiff_t>(trimmed * static_cast<double>(seen.size()));
    for (const auto rank : {seen.begin() + skipped, seen.end() - 1 - skipped}) {
      std::ranges::nth_element(seen, rank);
      low = std::min(low, *rank);
      high = std::max(high, *rank);
    }
  };
  const auto include_curves = [&](bool leading) {
    for (const Curve& curve : chart.curves) {
      if (curve.leading != leading) continue;
      const double trimmed = curve.style == Curve::Style::band ? 0.1 : 0;
      include(curve, curve.value, trimmed);
      include(curve, curve.lower, trimmed);
    }
  };
  include_curves(true);
  constexpr double kMostWidening = 8;
  const double room = high > low ? kMostWidening * (high - low) : 0;
  const std::pair limits(low - room, high + room);
  include_curves(false);
  if (room > 0) {
    low = std::max(low, limits.first);
    high = std::min(high, limits.second);
  }
  if (low > high) low = high = 0;
  const double about_constant = chart.logarithmic || high == 0 ? 0.5 : 0.1 * std::abs(high);
  const double margin = high > low ? 0.08 * (high - low) : about_constant;
  low -= margin;
  high += margin;
  if (!chart.logarithmic) return {low, high};
  constexpr double kMostDecades = 7;
  return {std::pow(10, std::max(low, high - kMostDecades)), std::pow(10, high)};
}

Chart with_fitting_scale(Chart chart) {
  double low = std::numeric_limits<double>::infinity();
  double high = 0;
  for (const Curve& curve : chart.curves) {
    for (const double value : curve.value) {
      low = std::fmin(low, value);
      high = std::fmax(high, value);
    }
  }
  chart.logarithmic = low > 0 && high > 100 * low;
  return chart;
}

bool is_compressed(const Chart& chart) {
  return chart.logarithmic && chart.range && chart.range->first < 0;
}

double to_axis(const Chart& chart, double value) {
  return is_compressed(chart) ? std::asinh(value) : value;
}

double from_axis(const Chart& chart, double coordinate) {
  return is_compressed(chart) ? std::sinh(coordinate) : coordinate;
}

double round_up(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const double step : {1, 2, 5}) {
    if (step * decade >= value) return step * decade;
  }
  return 10 * decade;
}

std::optional<double> value_at(const Curve& curve, double time) {
  if (curve.time.empty() || time < curve.time.front() || time > curve.time.back()) {
    return std::nullopt;
  }
  const auto index = std::ranges::lower_bound(curve.time, time) - curve.time.begin();
  const double value = curve.value[static_cast<std::size_t>(index)];
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

}  // namespace slamscope
