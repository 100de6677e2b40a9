#include "widgets/inspector/correlation.h"

#include "widgets/style/theme.h"

namespace slamscope {
namespace {

/// Half way and at the end of one arm of the scale.
using Arm = std::array<QRgb, 2>;

/// Lightness changes steadily along each arm, away from the ground's.
Arm arm_of(bool positive) {
  if (theme().mode == ThemeMode::dark) {
    return positive ? Arm{0xb0601a, 0xffd08a} : Arm{0x2470b8, 0xa8dcff};
  }
  return positive ? Arm{0xf0a04b, 0x9a3d00} : Arm{0x6fb0dd, 0x0a4488};
}

QRgb mix(QRgb from, QRgb to, double share) {
  const auto channel = [&](int (*of)(QRgb)) {
    return qRound(of(from) + share * (of(to) - of(from)));
  };
  return qRgb(channel(qRed), channel(qGreen), channel(qBlue));
}

}  // namespace

Correlation correlation(const MatX& covariance, int row, int column) {
  using enum Correlation::Kind;
  const double first = covariance(row, row);
  const double second = covariance(column, column);
  const double shared = covariance(row, column);
  if (!std::isfinite(first + second + shared) || first < 0 || second < 0) return {broken};
  if (first == 0 || second == 0) return {fixed};
  const double value = shared / (std::sqrt(first) * std::sqrt(second));
  constexpr double kRounding = 1e-3;
  if (std::abs(value) > 1 + kRounding) return {broken};
  return {valid, std::clamp(value, -1.0, 1.0)};
}

QRgb color_of(const Correlation& correlation) {
  if (correlation.kind == Correlation::Kind::fixed) return theme().muted.rgb();
  if (correlation.kind == Correlation::Kind::broken) return theme().highlight.rgb();
  const auto [middle, end] = arm_of(correlation.value > 0);
  const double along = 2 * std::abs(correlation.value);
  return along < 1 ? mix(theme().canvas.rgb(), middle, along) : mix(middle, end, along - 1);
}

}  // namespace slamscope
