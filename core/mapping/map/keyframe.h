#pragma once

#include <memory>
#include <vector>

#include "core/filtering/imu_propagation.h"
#include "core/geometry/se3.h"
#include "core/mapping/map/view.h"

namespace slamscope {

/// How a keyframe lies to an earlier one, by the account of whatever tracked the frames between.
struct Odometry {
  int from = 0;
  Se3 from_this;  ///< The earlier body from this one.
  double rotation_sigma = 1;
  double translation_sigma = 1;
  bool broken = false;  ///< Tracking was lost on the way, so it is no more than a guess.
};

/// A reading of the range finder, in a keyframe's body frame.
struct Beam {
  Vec3 origin;
  Vec3 axis;
  double range = 0;
  double sigma = 0;
  double width = 0;  ///< The cone's whole angle.
};

/// What other sensors say about a keyframe. A standard deviation of zero stands for no reading.
struct KeyframeAids {
  So3 attitude;
  double tilt_sigma = 0;
  double heading_sigma = 0;
  double altitude = 0;
  double altitude_sigma = 0;
  std::vector<Beam> beams;
};

/// What an IMU adds to a keyframe.
struct Inertia {
  Vec<9>
      motion;  ///< The velocity in the body frame, then the gyroscope's and accelerometer's bias.
  /// From the keyframe that the odometry names. Null if the way is not covered.
  std::shared_ptr<const std::vector<ImuStep>> steps;
  ImuModel imu;
};

inline constexpr int kNoPoint = -1;

struct Keyframe {
  int frame = 0;
  Se3 world_from_body;
  double depth = 1;  ///< The typical distance to what it sees.
  std::shared_ptr<const View> view;
  std::optional<Odometry> odometry;  ///< Empty for the first.
  KeyframeAids aids;
  std::optional<Inertia> inertia;
  std::vector<int> points;  ///< For each keypoint of the view.
};

/// A keypoint of some view, and the point of the map that it shows.
struct Link {
  int keypoint = 0;
  int point = 0;
};

}  // namespace slamscope
