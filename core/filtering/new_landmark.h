#pragma once

#include "core/filtering/inverse_depth.h"
#include "core/model/features.h"

namespace slamscope {

/// What map management and association remember of a landmark.
struct LandmarkRecord {
  FeatureId id = 0;
  Descriptor descriptor{};
  int times_predicted = 0;
  int times_measured = 0;
  int misses_in_a_row = 0;
  int last_measured_frame = 0;
  bool depth_is_guess = false;  ///< Neither its own parallax nor the scene's depth is known yet.
  bool was_dormant = false;
  Vec2 posterior_error = Vec2::Zero();  ///< z − h(x) after its last correction.
};

/// A landmark about to join the state, anchored at the present camera. The error of its ray is
/// ray_by_pose · (δθ, δp) plus noise of its own.
struct NewLandmark {
  LandmarkRecord record;
  Vec2 pixel;
  FirstSight sight;
  Mat<3, 6> ray_by_pose;
  Mat3 ray_noise;
};

/// From a measurement and a guess of depth.
NewLandmark sighted_landmark(const LandmarkRecord& record, const Vec2& pixel,
                             const FirstSight& sight, double pixel_sigma,
                             double inverse_depth_sigma);

/// From a position whose error is taken to be independent of the vehicle's. Empty if the camera
/// cannot see it.
std::optional<NewLandmark> known_landmark(const LandmarkRecord& record, const Vec3& position,
                                          const Mat3& covariance, const Se3& world_from_body,
                                          const MountedCamera& camera);

}  // namespace slamscope
