#include "core/estimators/ekf/recovery.h"

#include <utility>

#include <fmt/core.h>

#include "core/model/statistics.h"

namespace slamscope {
namespace {

constexpr std::size_t kMinMeasurements = 8;
constexpr Series kDrift{"correction_drift", "Drift of the corrections", "recent sum", "σ"};

}  // namespace

std::optional<double> Recovery::sudden_error(const std::vector<Sighting>& sightings,
                                             const MonoOptions& options, double pixel_size,
                                             FrameReport& report) {
  if (!options.recovers()) return std::nullopt;
  const bool limited = options.switching.gain == Gain::adaptive;
  std::vector<double> errors;
  double suspects = 0;
  for (const Sighting& sighting : sightings) {
    if (!sighting.measured) continue;
    errors.push_back(sighting.innovation().norm());
    if (sighting.verdict == Verdict::gated_out) {
      suspects += 1;
    } else if (limited) {
      // A very sure prediction, as at rest, widens the layer around errors that are only noise.
      const auto wide = sighting.layer->array() > options.switching.law.psi * pixel_size;
      const Vec2 variances = sighting.innovation_covariance.diagonal();
      suspects += (wide && sighting.innovation().array().square() > 4 * variances.array())
                      .cast<double>()
                      .mean();
    }
  }
  if (errors.size() < kMinMeasurements) return std::nullopt;
  const double share = suspects / static_cast<double>(errors.size());
  if (share <= options.recovery.share) return std::nullopt;

  announce(fmt::format("{:.0f} % of the measurements are gated out{}.", 100 * share,
                       limited ? " or past the layer's limit" : ""),
           report);
  drift_ = {};
  // False matches, while they are the fewer, do not move the median.
  return median(std::move(errors));
}

std::optional<double> Recovery::creeping_error(const Correction& correction, double seconds,
                                               const MonoOptions& options, double pixel_size,
                                               FrameReport& report) {
  if (!options.recovers()) return std::nullopt;
  drift_.add(correction.of_pose, correction.of_pose_spread, seconds);
  const double sigmas = drift_.sigmas();
  report.series.push_back({&kDrift, sigmas});
  if (sigmas <= options.recovery.drift_sigma) return std::nullopt;

  announce(fmt::format("The corrections keep pointing one way, by {:.1f} σ.", sigmas), report);
  drift_ = {};
  return options.update.pixel_sigma * pixel_size;
}

void Recovery::announce(std::string cause, FrameReport& report) {
  const auto last = std::exchange(last_alarm_, report.time);
  if (last && report.time - *last < kSecond) return;
  report.events.push_back({Severity::warning, "Prediction distrusted", std::move(cause)});
}

}  // namespace slamscope
