#include "core/evaluation/accuracy.h"

#include "core/evaluation/orientation_check.h"

namespace slamscope {

Accuracy measure_accuracy(std::span<const PosePair> pairs, Alignment alignment) {
  Accuracy accuracy{.pairs = static_cast<int>(pairs.size()),
                    .alignment = alignment,
                    .truth_from_estimate = align(pairs, alignment)};
  if (pairs.empty()) return accuracy;

  std::vector<PosePair> aligned(pairs.begin(), pairs.end());
  std::vector<double> distances;
  std::vector<double> angles;
  for (PosePair& pair : aligned) {
    pair.estimate = accuracy.truth_from_estimate.move_pose(pair.estimate);
    distances.push_back((pair.truth.translation - pair.estimate.translation).norm());
    angles.push_back((pair.truth.rotation * pair.estimate.rotation.inverse()).log().norm());
  }
  accuracy.path_length = distances_travelled(aligned).back();
  accuracy.ate = statistics_of(std::move(distances));
  accuracy.ate_rotation = statistics_of(std::move(angles));
  accuracy.rpe = relative_error(aligned, kRpeInterval);
  accuracy.drift = kitti_drift(aligned);
  if (auto warning = check_orientations(pairs)) accuracy.warnings.push_back(std::move(*warning));
  if (alignment != Alignment::none && pairs.size() < 3) {
    accuracy.warnings.emplace_back(
        "fewer than three poses are paired, so the alignment hides the error");
  }
  return accuracy;
}

}  // namespace slamscope
