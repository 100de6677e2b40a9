#pragma once

#include "core/estimators/fusion/inertial_alignment.h"

namespace slamscope {

/// The IMU's integral from the first pose to another, in the source's axes and without gravity.
struct ImuIntegral {
  double seconds = 0;
  Vec3 velocity = Vec3::Zero();
  Vec3 camera = Vec3::Zero();  ///< Its position.
  Mat3 by_accel_bias = Mat3::Zero();
};

struct ImuIntegration {
  std::vector<ImuIntegral> integrals;  ///< One for each pose.
  Vec3 gyro_bias = Vec3::Zero();
  double attitude_misfit = 0;  ///< Root mean square.
};

/// With the first attitude and the gyroscope's bias that fit the poses' attitudes best.
ImuIntegration integrate(PoseSpan span, const AlignmentSetup& setup);

}  // namespace slamscope
