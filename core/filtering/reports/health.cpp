#include "core/filtering/reports/health.h"

#include <cmath>
#include <utility>

#include <fmt/core.h>

namespace slamscope {
namespace {

constexpr double kMemorySeconds = 0.5;
constexpr double kLostShare = 0.35;
constexpr double kWellShare = 0.15;
constexpr double kWellSeconds = 1;
constexpr double kBlindWarningSeconds = 0.2;
/// An IMU bridges a few seconds; constant velocity bridges next to nothing.
constexpr double kMaxInertialCoast = 3;
constexpr double kMaxKinematicCoast = 0.5;

/// The share of this frame's measurements that the filter could not explain.
std::optional<double> rejected_share_of(const FrameReport& report) {
  constexpr float kUnexplainedPixels = 10;
  int measured = 0;
  int rejected = 0;
  for (const FeatureReport& feature : report.features) {
    if (!feature.measured || !feature.predicted || feature.anchor) continue;
    ++measured;
    // An error that an unknown depth accounts for is none of the pose.
    const bool explained =
        feature.inverse_depth_sigma > std::abs(feature.inverse_depth) ||
        (feature.posterior_error && feature.posterior_error->norm() < kUnexplainedPixels);
    // A gate can be a fraction of a pixel wide, and a near miss is no sign of being lost.
    const bool near_miss = (*feature.measured - *feature.predicted).norm() < 1;
    if (!near_miss && (feature.verdict != Verdict::accepted || !explained)) ++rejected;
  }
  if (measured == 0) return std::nullopt;
  return static_cast<double>(rejected) / measured;
}

}  // namespace

void HealthMonitor::review(FrameReport& report, bool inertial) {
  const double dt =
      to_seconds(report.time - std::exchange(last_time_, report.time).value_or(report.time));
  if (const auto share = rejected_share_of(report)) {
    rejected_share_ += -std::expm1(-dt / kMemorySeconds) * (*share - rejected_share_);
  }
  const bool blind = report.state == TrackingState::coasting;
  const double blind_before = std::exchange(seconds_blind_, blind ? seconds_blind_ + dt : 0);
  seconds_well_ = !blind && rejected_share_ < kWellShare ? seconds_well_ + dt : 0;

  const auto lose = [&](std::string cause) {
    lost_ = true;
    report.events.push_back({Severity::failure, "Tracking lost", std::move(cause)});
  };
  if (lost_) {
    lost_ = seconds_well_ < kWellSeconds;
    if (!lost_)
      report.events.push_back({Severity::info, "Tracking regained",
                               "The measurements agree with the prediction again."});
  } else if (rejected_share_ > kLostShare) {
    lose(fmt::format("{:.0f} % of the recent measurements do not fit the prediction.",
                     100 * rejected_share_));
  } else if (seconds_blind_ > (inertial ? kMaxInertialCoast : kMaxKinematicCoast)) {
    lose(fmt::format("No landmark has been measured for {:.1f} s.", seconds_blind_));
  } else if (blind_before < kBlindWarningSeconds && seconds_blind_ >= kBlindWarningSeconds) {
    report.events.push_back(
        {Severity::warning, "Coasting", "No landmark is measured: the pose is prediction alone."});
  }
  if (lost_) report.state = TrackingState::lost;
}

}  // namespace slamscope
