#include "core/estimators/keyframe_ba/tracking_stages.h"

#include "core/filtering/reports/stage_recorder.h"

namespace slamscope {
namespace {

constexpr StageMethod kConstantTwist{
    "Constant velocity",
    "The camera is taken to go on as it did. There is no covariance: this only starts the search.",
    R"(T^−_k = T_{k−1}\,\text{exp}(ξ\,Δt); \hat{z}_i = π(T^−_k, p_i))"};
constexpr StageMethod kConsensus{
    "RANSAC",
    "The test is not against the prediction, but against the pose T that most matches agree on.",
    R"(r_i = z_i − π(T, p_i); d_i^2 = r_i^\text{T}\,W_i\,r_i < n_σ^2)"};
constexpr StageMethod kMotionOnly{
    "Motion-only bundle adjustment",
    "Gauss-Newton fits the pose to the accepted matches under a robust loss ρ. The map stays.",
    R"(T_k = \text{arg min}_T\,∑_i\,ρ(r_i^\text{T}\,W_i\,r_i))"};

}  // namespace

void report_tracking_stages(const Se3& before, const Se3& predicted,
                            const std::optional<Se3>& fitted, double seconds, FrameReport& report) {
  StageRecorder stages(Belief{before});
  stages.record().gates_innovations = false;
  stages.predicted(kConstantTwist, {predicted}, seconds);
  if (fitted) {
    stages.step(FrameStage::associate).method = &stage::kByTrackOrDescriptor;
    stages.step(FrameStage::gate).method = &kConsensus;
    stages.corrected(kMotionOnly, {*fitted});
    stages.count_features(report);
  } else {
    stages.skip_from(FrameStage::associate, "Too few points of the map are found to fit a pose.");
  }
  std::move(stages).add_to(report);
}

}  // namespace slamscope
