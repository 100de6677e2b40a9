#include "widgets/camera/staged_report.h"

#include <utility>

#include "core/model/stage_report.h"

namespace slamscope {
namespace {

FeatureReport known_after(FeatureReport feature, FrameStage stage) {
  if (stage == FrameStage::correct) return feature;
  feature.posterior_error.reset();
  feature.boundary_layer.reset();
  feature.switching_gain.reset();
  feature.inverse_depth_sigma = 0;
  feature.times_predicted = 0;
  if (stage == FrameStage::predict) feature.measured.reset();
  if (stage == FrameStage::predict || (stage == FrameStage::associate && feature.measured)) {
    feature.verdict = Verdict::accepted;
    feature.reason = {};
  }
  return feature;
}

}  // namespace

FrameReport staged_report(FrameReport report, FrameStage stage) {
  const auto stages = report.parts.find<StageReport>();
  for (const FeatureReport& reported : std::exchange(report.features, {})) {
    const std::optional<FeatureReport> feature = stages->at_gate(reported);
    if (!feature || (stage >= FrameStage::gate && !feature->measured)) continue;
    if (stage == FrameStage::correct && feature->verdict != Verdict::accepted) continue;
    report.features.push_back(known_after(*feature, stage));
  }
  return report;
}

}  // namespace slamscope
