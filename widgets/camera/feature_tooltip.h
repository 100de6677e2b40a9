#pragma once

#include <QString>

#include "core/model/frame_report.h"
#include "core/model/frame_stage.h"

namespace slamscope {

/// A tooltip with the feature's numbers, and the reason for its verdict.
QString describe_feature(const FeatureReport& feature, std::optional<FrameStage> stage = {});

}  // namespace slamscope
