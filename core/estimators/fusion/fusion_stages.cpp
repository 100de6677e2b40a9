#include "core/estimators/fusion/fusion_stages.h"

namespace slamscope {
namespace {

constexpr StageMethod kWholePose{
    "A whole pose",
    "There is nothing to match. The source's pose is carried into the filter's world by the scale "
    "s and the link between the two.",
    R"(z = s\,R\,z_\text{source} + t; e = z − h(\hat{x}^−))"};
constexpr StageMethod kLeapGate{
    "Gate on leaps",
    "A pose is refused if its position or attitude is outside the gate and has leapt there. An "
    "error that has crept up is the prediction's.",
    R"(d^2 = e^\text{T}S^{−1}e ≤ n_σ^2)"};
constexpr StageMethod kNoGate{"No gate", "The gate is switched off, so no pose is refused.",
                              R"(d^2 = e^\text{T}S^{−1}e)"};

constexpr StageQuantity kPoses{FrameStage::associate, "Poses", "", "",
                               "In this frame. The numbers of all stages are the last one's."};
constexpr StageQuantity kSourceScale{FrameStage::associate, "Scale", "s", "m",
                                     "The length of the source's unit."};
constexpr StageQuantity kPositionOff{FrameStage::associate, "Position", "|e|", "m",
                                     "From the predicted position to the source's."};
constexpr StageQuantity kAttitudeOff{FrameStage::associate, "Attitude", "|e|", "rad",
                                     "From the predicted attitude to the source's."};
constexpr StageQuantity kPositionDistance{FrameStage::gate, "Position", "d", "",
                                          "Its Mahalanobis distance."};
constexpr StageQuantity kAttitudeDistance{FrameStage::gate, "Attitude", "d", "",
                                          "Its Mahalanobis distance."};
constexpr StageQuantity kPositionError{FrameStage::correct, "Error", "", "m",
                                       "Of the position against the source's, before and after."};
constexpr StageQuantity kPositionPsi{FrameStage::correct, "Position", "ψ", "m",
                                     "The half-width of its boundary layer."};
constexpr StageQuantity kAttitudePsi{FrameStage::correct, "Attitude", "ψ", "rad",
                                     "The half-width of its boundary layer."};

double size_of(const Vec6& error, int first_row) { return error.segment<3>(first_row).norm(); }

}  // namespace

FusionStages::FusionStages(const PoseFusion& fusion, Nanoseconds time)
    : fusion_(&fusion), since_(time) {
  if (fusion.filter()) stages_.emplace(belief());
}

void FusionStages::predicted(std::span<const ImuSample> samples, Nanoseconds until) {
  if (!stages_) return;
  stages_->predicted(stage::kByImu, belief(), to_seconds(until - since_));
  stages_->count_imu(samples, since_, until);
  stages_->skip_from(FrameStage::associate, "The source has no pose for this frame.");
}

void FusionStages::offered(const Se3& pose, std::size_t count) {
  if (!stages_) return;
  const PoseFilter& filter = *fusion_->filter();
  if (!filter.link()) {
    stages_->skip_from(FrameStage::associate,
                       "The scale of the source is not known yet, so its pose is kept for finding "
                       "that, and corrects nothing.");
    return;
  }
  misfit_ = filter.compare(pose, fusion_->noise());
  stages_->step(FrameStage::associate) = {&kWholePose};
  stages_->set(kPositionOff, size_of(misfit_->error, kPositionRows));
  stages_->set(kAttitudeOff, size_of(misfit_->error, kAttitudeRows));
  stages_->set(kSourceScale, filter.link()->scale);
  stages_->set(kPoses, static_cast<double>(count));
}

void FusionStages::taken(const std::optional<PoseCorrection>& correction,
                         const FusionOptions& options) {
  if (!misfit_) return;
  stages_->step(FrameStage::gate) = {options.gate_enabled ? &kLeapGate : &kNoGate};
  stages_->set(stage::kAccepted, correction ? 1 : 0);
  stages_->set(stage::kRefused, correction ? 0 : 1);
  stages_->set(kPositionDistance, misfit_->distance(kPositionRows));
  stages_->set(kAttitudeDistance, misfit_->distance(kAttitudeRows));
  if (options.gate_enabled) stages_->set(stage::kGateRadius, options.gate_sigma);
  if (!correction) {
    stages_->skip_from(FrameStage::correct, "This pose is not used as a measurement.");
    return;
  }

  const bool switching = options.gain == FusionGain::svsf;
  stages_->step(FrameStage::correct) = {};
  stages_->corrected(switching ? stage::kSwitchingGain : stage::kKalmanGain, belief(),
                     InnovationTest{correction->nis, 6});
  stages_->set(kPositionError, size_of(correction->posterior, kPositionRows),
               size_of(correction->prior, kPositionRows));
  if (!switching) return;
  stages_->set(kPositionPsi, options.position_psi);
  stages_->set(kAttitudePsi, options.attitude_psi);
  stages_->switched(options.position_law(), options.inverse);
  stages_->set(stage::kMeanGain, correction->gains.mean());
}

void FusionStages::add_to(FrameReport& report) && {
  if (stages_) std::move(*stages_).add_to(report);
}

Belief FusionStages::belief() const {
  return belief_of(fusion_->filter()->vehicle(), fusion_->filter()->covariance());
}

}  // namespace slamscope
