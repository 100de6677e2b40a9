#pragma once

#include "core/estimators/fusion/inertial_alignment.h"

namespace slamscope {

/// `jitter`, which is in a source's unit, as the filter is to take it.
PoseNoise metric_noise(const PoseNoise& jitter, double scale, const FusionOptions& options);

/// A filter without a link, at the first pose of `span`. It takes its position and heading from
/// that entry's filter, if there is one.
PoseFilter filter_from(const InertialAlignment& alignment, const WindowEntry& first,
                       const Vec3& lever, const FusionOptions& options);

// Both link a filter to the poses of `span` and take it through them all, which gives the alignment
// a full covariance.

/// With the first entry's filter. Empty if there is none, or the poses contradict it.
std::optional<PoseFilter> replay_onwards(PoseSpan span, const InertialAlignment& alignment,
                                         const ImuModel& imu, const FusionOptions& options);
/// With a filter made from the alignment.
PoseFilter replay_afresh(PoseSpan span, const InertialAlignment& alignment,
                         const AlignmentSetup& setup, const FusionOptions& options);

}  // namespace slamscope
