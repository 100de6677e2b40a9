#include "core/estimators/ekf/boundary_layer.h"

#include <cmath>

#include "core/model/statistics.h"

namespace slamscope {
namespace {

constexpr Series kPriorError{"prior_error", "Boundary layer", "prior error", "px"};
constexpr Series kPosteriorError{"posterior_error", "Boundary layer", "posterior error", "px"};
constexpr Series kLayerWidth{"layer_width", "Boundary layer", "layer", "px"};
constexpr Series kPsi{"psi", "Boundary layer", "ψ", "px"};
constexpr Series kOutsideShare{"outside_share", "Switching", "outside the layer", ""};
constexpr Series kChattering{"chattering", "Switching", "chattering", ""};
constexpr Series kMeanGain{"mean_gain", "Switching", "mean gain", ""};

SwitchingLaw law_in_full_size(const SwitchingOptions& options, double pixel_size) {
  SwitchingLaw law = options.law;
  law.psi *= pixel_size;
  return law;
}

double gain_of(const SwitchingOptions& options, const SwitchingLaw& law, double error,
               double last_error, double widening) {
  if (options.gain == Gain::switching) return law.gain(error, last_error);
  return options.limit_layer ? law.adaptive_gain(error, last_error, widening) : 1;
}

std::vector<Vec2f> gain_curve(const SwitchingOptions& options, const SwitchingLaw& law,
                              double last_error, double widening, double largest_error) {
  constexpr int kPoints = 64;
  const double reach = std::max(2 * law.psi / widening, 1.2 * largest_error);
  std::vector<Vec2f> curve;
  curve.reserve(kPoints);
  for (int i = 1; i <= kPoints; ++i) {
    const double error = reach * square(static_cast<double>(i) / kPoints);

    curve.emplace_back(
        Vec2(error, gain_of(options, law, error, last_error, widening)).cast<float>());
  }
  return curve;
}

}  // namespace

void apply_boundary_layer(std::vector<Sighting>& sightings, const SlamState& state,
                          const MapFrame& frame, const SwitchingOptions& options) {
  if (options.gain == Gain::kalman) return;
  const SwitchingLaw law = law_in_full_size(options, frame.features.pixel_size);
  for (Sighting& sighting : sightings) {
    if (!sighting.measured) continue;
    const Vec2 error = sighting.innovation();
    const Vec2 last = state.landmarks()[sighting.landmark].posterior_error;
    const Vec2 widening = layer_widening(sighting.innovation_covariance, square(frame.pixel_sigma));
    Vec2& layer = sighting.layer.emplace(law.psi, law.psi);
    for (const int axis : {0, 1}) {
      if (options.gain == Gain::adaptive)
        layer[axis] = widening[axis] * law.reach(error[axis], last[axis]);
      sighting.gain[axis] = gain_of(options, law, error[axis], last[axis], widening[axis]);
    }
  }
}

void report_boundary_layer(const SwitchingOptions& options, double pixel_size,
                           FrameReport& report) {
  if (options.gain == Gain::kalman) return;
  const SwitchingLaw law = law_in_full_size(options, pixel_size);
  SwitchingReport& summary =
      report.switching.emplace(SwitchingReport{.psi = law.psi,
                                               .psi_key = kPsiKey,
                                               .psi_per_unit = pixel_size,
                                               .time_varying = options.gain == Gain::adaptive});
  report.series.push_back({&kPsi, law.psi});

  std::vector<double> priors;
  std::vector<double> posteriors;
  std::vector<double> layers;
  double gains = 0;
  for (const FeatureReport& feature : report.features) {
    if (feature.verdict != Verdict::accepted || !feature.posterior_error) continue;
    for (const int axis : {0, 1}) {
      const double prior = (*feature.measured - *feature.predicted)[axis];
      const double posterior = (*feature.posterior_error)[axis];
      priors.push_back(std::abs(prior));
      posteriors.push_back(std::abs(posterior));
      layers.push_back((*feature.boundary_layer)[axis]);
      gains += (*feature.switching_gain)[axis];
      // A time-varying layer always holds its error, but may itself be past the limit.
      summary.outside_share +=
          (summary.time_varying ? layers.back() : priors.back()) > law.psi ? 1 : 0;
      summary.chattering += prior * posterior < 0 ? 1 : 0;
    }
  }
  if (priors.empty()) return;

  const auto count = static_cast<double>(priors.size());
  const auto rms = [](const std::vector<double>& v) {
    return VecX::Map(v.data(), std::ssize(v)).norm() / std::sqrt(v.size());
  };
  summary.outside_share /= count;
  summary.chattering /= count;
  const double layer = median(layers);
  const double last_error = median(posteriors);
  const double widening =
      summary.time_varying
          ? std::max(1.0, layer / std::max(1e-9, law.reach(median(priors), last_error)))
          : 1;
  summary.gain_curve = gain_curve(options, law, last_error, widening, std::ranges::max(priors));
  report.series.insert(report.series.end(), {{&kPriorError, rms(priors)},
                                             {&kPosteriorError, rms(posteriors)},
                                             {&kLayerWidth, layer},
                                             {&kOutsideShare, summary.outside_share},
                                             {&kChattering, summary.chattering},
                                             {&kMeanGain, gains / count}});
}

}  // namespace slamscope
