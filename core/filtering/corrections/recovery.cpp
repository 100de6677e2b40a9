#include "core/filtering/corrections/recovery.h"

#include <utility>

#include <fmt/core.h>

#include "core/model/statistics.h"

namespace slamscope {
namespace {

constexpr std::size_t kMinMeasurements = 8;
constexpr Series kDrift{"correction_drift", "Drift of the corrections", "recent sum", "σ"};

}  // namespace

void RecoveryOptions::declare(ParameterBinder& bind) {
  bind(enabled, {.key = "recovery.enabled",
                 .label = "Distrust the prediction",
                 .help = "Widens the vehicle's covariance when the measurements point to an error "
                         "of the motion model."});
  bind(share,
       {.key = "recovery.share",
        .label = "Rejections at once",
        .min = 0.05,
        .max = 1,
        .help =
            "More than this share of rejected measurements in one frame is read as model error."});
  bind(drift_sigma, {.key = "recovery.drift_sigma",
                     .label = "Drift of the corrections",
                     .unit = "σ",
                     .min = 2,
                     .max = 100,
                     .logarithmic = true,
                     .help = "Recent corrections of the pose that add up to more than this are "
                             "read as model error."});
}

std::optional<double> Recovery::sudden_error(const std::vector<LandmarkObservation>& observations,
                                             const CorrectionLaw& law,
                                             const RecoveryOptions& options, FrameReport& report) {
  const bool limited = law.gain == Gain::adaptive;
  std::vector<double> errors;
  double suspects = 0;
  for (const LandmarkObservation& observation : observations) {
    if (!observation.measured) continue;
    errors.push_back(observation.innovation().norm());
    if (observation.verdict == Verdict::gated_out) {
      suspects += 1;
    } else if (limited) {
      // A very sure prediction, as at rest, widens the layer around errors that are only noise.
      const auto wide = observation.layer->array() > law.switching.psi;
      const Vec2 variances = observation.innovation_covariance.diagonal();
      suspects += (wide && observation.innovation().array().square() > 4 * variances.array())
                      .cast<double>()
                      .mean();
    }
  }
  if (errors.size() < kMinMeasurements) return std::nullopt;
  const double share = suspects / static_cast<double>(errors.size());
  suspect_frames_ = share > options.share ? suspect_frames_ + 1 : 0;
  if (suspect_frames_ == 0) return std::nullopt;
  // False matches, while they are the fewer, do not move the median.
  const double error = median(std::move(errors));
  // A jolt or a late stamp shifts an image or two by a fraction of a pixel, and then all fits
  // again.
  constexpr double kLargestJolt = 1;
  constexpr int kLongestJolt = 2;
  if (suspect_frames_ <= kLongestJolt && error < kLargestJolt) return std::nullopt;

  announce(fmt::format("{:.0f} % of the measurements are gated out{}.", 100 * share,
                       limited ? " or past the layer's limit" : ""),
           report);
  drift_ = {};
  return error;
}

bool Recovery::creeping_error(const Correction& correction, double seconds,
                              const RecoveryOptions& options, FrameReport& report) {
  drift_.add(correction.of_vehicle.head<6>(), correction.of_vehicle_spread.topLeftCorner<6, 6>(),
             seconds);
  const double sigmas = drift_.sigmas();
  report.series.push_back({&kDrift, sigmas});
  if (sigmas <= options.drift_sigma) return false;

  announce(fmt::format("The corrections keep pointing one way, by {:.1f} σ.", sigmas), report);
  drift_ = {};
  return true;
}

void Recovery::announce(std::string cause, FrameReport& report) {
  const auto last = std::exchange(last_alarm_, report.time);
  if (last && report.time - *last < kSecond) return;
  report.events.push_back({Severity::warning, "Prediction distrusted", std::move(cause)});
}

}  // namespace slamscope
