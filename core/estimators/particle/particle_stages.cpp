#include "core/estimators/particle/particle_stages.h"

namespace slamscope {
namespace {

constexpr std::string_view kSample = R"(x^{[m]}_k ∼ p(x_k\,|\,x^{[m]}_{k−1}, ω, a))";
constexpr StageMethod kSampling{"Sampling the motion",
                                "Each particle m follows the IMU, with noise of its own.", kSample};
constexpr StageMethod kSamplingWithHomography{
    "Sampling, with a homography",
    "Each particle m follows the IMU with noise of its own. The homography between the images "
    "then turns its step.",
    kSample};
constexpr std::string_view kOwnProjection =
    R"(\hat{z}_i = h(x^{[m]}_k, μ_i); S_i = H_i\,Σ_i\,H_i^\text{T} + R)";

constexpr StageMethod kOwnGate{
    "A gate in each particle",
    "Each particle tests the matches against its own map. The verdicts shown are the heaviest's.",
    stage::kGateTest};
constexpr StageMethod kWeights{
    "Particle weights",
    "No particle moves: each is weighed by how well it explains the matches, and corrects its own "
    "landmarks.",
    R"(w^{[m]}_k ∝ w^{[m]}_{k−1}\,∏_i\,\text{N}(e_i, S_i); μ_i ← μ_i + K_i\,e_i;)"
    R"(N_\text{eff} = \frac{1}{∑_m\,(w^{[m]})^2})"};

constexpr StageQuantity kParticles{FrameStage::predict, "Particles", "", "", "In the cloud."};
constexpr StageQuantity kRedirected{FrameStage::predict, "By homography", "", "",
                                    "The particles whose step the homography has corrected."};
constexpr StageQuantity kFewestPassed{FrameStage::gate, "Fewest passed", "", "",
                                      "The matches that the worst particle accepts."};
constexpr StageQuantity kMostPassed{FrameStage::gate, "Most passed", "", "",
                                    "The matches that the best particle accepts."};
constexpr StageQuantity kEffectiveCount{FrameStage::correct, "Effective", R"(N_\text{eff})", "",
                                        "The effective number of particles, before and after."};
constexpr StageQuantity kResampleBelow{FrameStage::correct, "Resample below", "", "",
                                       "With fewer effective particles, the cloud is drawn anew."};
constexpr StageQuantity kHeaviest{FrameStage::correct, "Heaviest", "w", "share",
                                  "The largest weight."};

const StageMethod& association_of(const Frame& frame, const ParticleOptions& options) {
  if (frame.features->known_identities) return stage::kByIdentity;
  return options.matching.association == Association::descriptor ? stage::kByDescriptor
                                                                 : stage::kByTrackOrDescriptor;
}

}  // namespace

void record_proposal(StageRecorder& stages, const PoseEstimate& cloud, double seconds,
                     const ParticleOptions& options) {
  stages.predicted(options.homography.proposal ? kSamplingWithHomography : kSampling,
                   belief_of(cloud), seconds, kOwnProjection);
}

void record_weighing(StageRecorder& stages, const ParticleReport& cloud, const Frame& frame,
                     const ParticleOptions& options, const FrameReport& report) {
  using Shown = ParticleReport::Particle;
  const std::vector<Shown>& particles = cloud.particles;
  stages.set(kParticles, static_cast<double>(particles.size()));
  if (options.homography.proposal) {
    stages.set(kRedirected,
               static_cast<double>(std::ranges::count_if(particles, &Shown::was_corrected)));
  }

  stages.step(FrameStage::associate).method = &association_of(frame, options);
  stages.step(FrameStage::gate).method = report.gate_sigma > 0 ? &kOwnGate : &stage::kOpenGate;
  for (const FeatureReport& feature : report.features) {
    // Only a measurement that passed has corrected its landmark.
    if (feature.verdict == Verdict::removed && feature.measured && !feature.posterior_error)
      stages.refused({feature.id});
  }
  stages.corrected(kWeights, belief_of(*report.pose));
  stages.count_features(report);
  const auto [worst, best] = std::ranges::minmax_element(particles, {}, &Shown::matches);
  stages.set(kFewestPassed, worst->matches);
  stages.set(kMostPassed, best->matches);

  double prior_squares = 0;
  for (const Shown& particle : particles) prior_squares += square(particle.prior_weight);
  stages.set(kEffectiveCount, cloud.effective_count, 1 / prior_squares);
  stages.set(kResampleBelow, cloud.threshold);
  stages.set(kHeaviest, std::ranges::max_element(particles, {}, &Shown::weight)->weight);
  if (cloud.resampled)
    stages.step(FrameStage::correct).note = "Too few are effective: the cloud is resampled.";
}

}  // namespace slamscope
