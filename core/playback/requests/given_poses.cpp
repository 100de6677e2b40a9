#include "core/playback/requests/given_poses.h"

#include "core/estimators/fusion/fusion.h"

namespace slamscope {

void use_given_poses(RunSpec& run) {
  if (run.values.contains(kPoseSourceKey)) run.set(kPoseSourceKey, std::string(kGivenPoses));
}

bool uses_given_poses(const RunSpec& run) {
  const auto source = run.values.find(kPoseSourceKey);
  return source != run.values.end() && source->second == ParameterValue(std::string(kGivenPoses));
}

RunSpec default_run_on(const Recording& recording, const EstimatorInfo& estimator) {
  RunSpec run = default_run(estimator);
  if (!recording.aiding().camera_poses.empty()) use_given_poses(run);
  return run;
}

}  // namespace slamscope
