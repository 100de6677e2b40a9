#pragma once

#include "core/estimators/fusion/imu_integral.h"

namespace slamscope {

/// Scale, gravity and velocity, by least squares on the poses' positions. `extent` is how far those
/// get from the first, and `jitter` their noise, both in the source's unit.
InertialAlignment fit_scale(PoseSpan span, const ImuIntegration& integration, double extent,
                            double jitter, const AlignmentSetup& setup);

}  // namespace slamscope
