#pragma once

#include <variant>

#include "core/estimators/fusion/pose_window.h"

namespace slamscope {

/// What the IMU says about a stretch of a source's poses. Directions are those of the source's
/// world, and the vehicle's values are for the first pose.
struct InertialAlignment {
  double scale = 1;        ///< Metres in a unit of the source.
  double scale_sigma = 0;  ///< Relative.
  Vec3 up = Vec3::UnitZ();
  Vec3 velocity = Vec3::Zero();  ///< In m/s.
  Vec3 gyro_bias = Vec3::Zero();
};

/// Why a stretch tells no scale.
struct Unobservable {
  enum class Kind {
    too_short,
    no_parallax,
    at_rest,
    pure_rotation,
    steady_motion,
    weak_motion,
    turns_differ
  };
  Kind kind = Kind::too_short;
  std::string cause;  ///< A sentence, with this case's numbers.
};

using AlignmentResult = std::variant<InertialAlignment, Unobservable>;

struct AlignmentSetup {
  Vec3 lever = Vec3::Zero();  ///< The camera's position in the body.
  ImuModel imu;
  ImuNoiseOptions biases;
  double accepted_sigma = 0.1;  ///< Of the scale, relative.
  /// Whether the first entry's filter, if it has one, may lend its velocity.
  bool borrows_velocity = false;
};

/// By least squares: first the gyroscope's bias from the attitudes, then scale, gravity, velocity
/// and the accelerometer's bias from the positions.
AlignmentResult align_by_least_squares(PoseSpan span, const AlignmentSetup& setup);

/// How long a vehicle must stay in place to be levelled.
inline constexpr double kLevellingSeconds = 0.5;

/// For a vehicle that stays in place throughout. It has no scale.
InertialAlignment align_at_rest(PoseSpan span, const AlignmentSetup& setup);

/// The paper's section 5.2: the IMU's displacement over the source's, in the second after a
/// vehicle was at rest for kLevellingSeconds.
AlignmentResult align_by_ratio(PoseSpan span, const AlignmentSetup& setup);

}  // namespace slamscope
