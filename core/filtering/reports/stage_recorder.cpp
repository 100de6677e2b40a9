#include "core/filtering/reports/stage_recorder.h"

#include <Eigen/LU>

#include "core/filtering/corrections/svsf.h"
#include "core/filtering/measurements/observation.h"
#include "core/filtering/vehicle.h"

namespace slamscope {
namespace {

/// Enough for any estimator, so that the list is allocated once.
constexpr std::size_t kMostNumbers = 32;

template <typename Matrix>
double sigma_at(const Matrix& covariance, int index) {
  return std::sqrt(std::max(0.0, covariance.diagonal().template segment<3>(index).sum()));
}

struct FeatureSums {
  int predicted = 0;
  int matched = 0;
  int accepted = 0;
  int corrected = 0;
  double innovations = 0;  ///< Squared, as are the rest.
  double prior_errors = 0;
  double posterior_errors = 0;
  double largest_distance = 0;

  void add(const FeatureReport& feature) {
    ++predicted;
    if (!feature.measured) return;
    ++matched;
    const Vec2f e = *feature.measured - *feature.predicted;
    innovations += e.squaredNorm();
    largest_distance =
        std::max<double>(largest_distance, e.dot(feature.innovation_covariance.inverse() * e));
    if (feature.verdict != Verdict::accepted) return;
    ++accepted;
    if (!feature.posterior_error) return;
    ++corrected;
    prior_errors += e.squaredNorm();
    posterior_errors += feature.posterior_error->squaredNorm();
  }
};

}  // namespace

Belief belief_of(const Vehicle& vehicle, const MatX& covariance) {
  return {vehicle.world_from_body, sigma_at(covariance, kOrientation),
          sigma_at(covariance, kPosition), sigma_at(covariance, kVelocity)};
}

Belief belief_of(const PoseEstimate& pose) {
  if (!pose.covariance) return {pose.world_from_body};
  return {pose.world_from_body, sigma_at(*pose.covariance, kOrientation),
          sigma_at(*pose.covariance, kPosition)};
}

StageRecorder::StageRecorder(const Belief& belief) : belief_(belief) {
  record_.numbers.reserve(kMostNumbers);
  record_.predicted_pose = belief.world_from_body;
}

StageRecorder::StageRecorder(StageReport record) : record_(std::move(record)) {}

void StageRecorder::predicted(const StageMethod& method, const Belief& belief, double seconds,
                              std::string_view more) {
  step(FrameStage::predict) = {&method, {more}};
  move_to(belief, {&stage::kMoved, &stage::kTurned, &stage::kPredictedPositionSigma,
                   &stage::kPredictedAttitudeSigma, &stage::kPredictedVelocitySigma});
  set(stage::kInterval, seconds);
  record_.predicted_pose = belief.world_from_body;
}

void StageRecorder::count_imu(std::span<const ImuSample> samples, Nanoseconds begin,
                              Nanoseconds end) {
  const auto within = [&](const ImuSample& sample) {
    return sample.time > begin && sample.time <= end;
  };
  set(stage::kImuSamples, static_cast<double>(std::ranges::count_if(samples, within)));
}

void StageRecorder::amended(const Belief& belief, std::string_view why) {
  belief_ = belief;
  record_.predicted_pose = belief.world_from_body;
  step(FrameStage::predict).note = why;
}

void StageRecorder::gated(const StageMethod& method,
                          std::span<const LandmarkObservation> observations,
                          const std::function<FeatureId(const LandmarkObservation&)>& id_of) {
  step(FrameStage::gate).method = &method;
  for (const LandmarkObservation& observation : observations) {
    if (observation.verdict == Verdict::gated_out)
      refused(
          {id_of(observation), static_cast<std::uint8_t>(observation.camera), observation.reason});
  }
}

void StageRecorder::corrected(const StageMethod& method, const Belief& belief) {
  step(FrameStage::correct).method = &method;
  move_to(belief, {&stage::kShifted, &stage::kTwisted, &stage::kCorrectedPositionSigma,
                   &stage::kCorrectedAttitudeSigma, &stage::kCorrectedVelocitySigma});
}

void StageRecorder::corrected(const StageMethod& method, const Belief& belief,
                              const std::optional<InnovationTest>& innovation) {
  corrected(method, belief);
  if (!innovation) {
    step(FrameStage::correct).note = "Nothing is corrected in this frame: the prediction stands.";
    return;
  }
  set(stage::kNis, innovation->nis);
  set(stage::kDegreesOfFreedom, innovation->degrees_of_freedom);
}

void StageRecorder::switched(const SwitchingLaw& law, Inverse inverse) {
  // In the order of SwitchingFunction.
  constexpr std::array<std::string_view, 3> kLaws{
      R"(D_j\,e_j = (|e_j| + γ\,|e′_j|)\,\text{sat}(e_j/ψ))",
      R"(D_j\,e_j = (|e_j| + γ\,|e′_j|)\,\text{sign}(e_j))",
      R"(D_j\,e_j = (|e_j| + γ\,|e′_j|)\,\text{tanh}(e_j/ψ))"};
  step(FrameStage::correct).more = {inverse == Inverse::covariance
                                        ? R"(H^+ = P^−H^\text{T}S^{−1})"
                                        : R"(H^+ = H^\text{T}(H\,H^\text{T})^{−1})",
                                    kLaws.at(static_cast<std::size_t>(law.function))};
  set(stage::kGamma, law.gamma);
}

void StageRecorder::skip_from(FrameStage first, std::string_view why) {
  for (const FrameStage stage : kFrameStages) {
    if (stage >= first) step(stage) = {.note = why};
  }
}

void StageRecorder::set(const StageQuantity& quantity, double value, double before) {
  const StageReport::Number number{&quantity, static_cast<float>(value),
                                   static_cast<float>(before)};
  const auto old = std::ranges::find(record_.numbers, &quantity, &StageReport::Number::quantity);
  if (old == record_.numbers.end()) {
    record_.numbers.push_back(number);
  } else {
    *old = number;
  }
}

void StageRecorder::count_features(const FrameReport& report) {
  FeatureSums sums;
  for (const FeatureReport& feature : report.features) {
    if (const auto gated = record_.at_gate(feature)) sums.add(*gated);
  }
  // A fit reports its matches, and not what it looked for in vain.
  if (record_.gates_innovations) set(stage::kExpected, sums.predicted);
  set(stage::kMatched, sums.matched);
  if (record_.gates_innovations) set(stage::kNotFound, sums.predicted - sums.matched);
  if (sums.matched > 0) set(stage::kInnovation, std::sqrt(sums.innovations / sums.matched));

  set(stage::kAccepted, sums.accepted);
  set(stage::kRefused, sums.matched - sums.accepted);
  if (report.gate_sigma > 0) set(stage::kGateRadius, report.gate_sigma);
  if (record_.gates_innovations) {
    if (sums.matched > 0) set(stage::kLargestDistance, std::sqrt(sums.largest_distance));
    if (report.gate_sigma > 0) set(stage::kGateHolds, -std::expm1(-square(report.gate_sigma) / 2));
  }
  if (sums.corrected > 0) {
    set(stage::kError, std::sqrt(sums.posterior_errors / sums.corrected),
        std::sqrt(sums.prior_errors / sums.corrected));
  }
}

void StageRecorder::move_to(const Belief& belief, const Quantities& quantities) {
  const auto& [moved, turned, position, attitude, velocity] = quantities;
  const Belief before = std::exchange(belief_, belief);
  const Se3& from = before.world_from_body;
  const Se3& to = belief.world_from_body;
  set(*moved, (to.translation - from.translation).norm());
  set(*turned, to.rotation.quaternion().angularDistance(from.rotation.quaternion()));
  const auto set_sigma = [&](const StageQuantity& quantity, double Belief::* sigma) {
    if (!std::isnan(belief.*sigma)) set(quantity, belief.*sigma, before.*sigma);
  };
  set_sigma(*position, &Belief::position_sigma);
  set_sigma(*attitude, &Belief::attitude_sigma);
  set_sigma(*velocity, &Belief::velocity_sigma);
}

}  // namespace slamscope
