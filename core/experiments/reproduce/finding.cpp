#include "core/experiments/reproduce/finding.h"

#include <cmath>
#include <limits>

#include <fmt/core.h>

#include "core/io/result_table.h"

namespace slamscope {
namespace {

constexpr double kFar = std::numeric_limits<double>::infinity();

}  // namespace

std::string_view name_of(Outcome outcome) {
  if (outcome == Outcome::inconclusive) return "inconclusive";
  return outcome == Outcome::holds ? "holds" : "does not hold";
}

Outcome Criterion::judge(const Estimate& figure) const {
  if (figure.high < tenable.low || figure.low > tenable.high) return Outcome::does_not_hold;
  const bool inside = figure.low > confirming.low && figure.high < confirming.high;
  return inside ? Outcome::holds : Outcome::inconclusive;
}

Criterion gain_of(double claimed) {
  const double half = std::sqrt(claimed);
  return claimed < 1 ? Criterion{{-kFar, 1}, {-kFar, half}} : Criterion{{1, kFar}, {half, kFar}};
}

Criterion between(double low, double high) { return {{low, high}, {low, high}}; }
Criterion at_most(double limit) { return between(-kFar, limit); }
Criterion at_least(double limit) { return between(limit, kFar); }

std::string describe(const Estimate& figure, std::string_view unit) {
  const std::string value = short_number(figure.value) + std::string(unit);
  if (!std::isfinite(figure.high - figure.low)) return value + " (no interval)";
  return fmt::format("{} ({} to {})", value, short_number(figure.low), short_number(figure.high));
}

}  // namespace slamscope
