#pragma once

#include "core/filtering/measurements/camera_frame.h"
#include "core/filtering/measurements/ray_observation.h"
#include "core/model/estimator.h"

namespace slamscope {

/// An observation as it stands after the correction.
FeatureReport describe(const FilterState& state, const LandmarkObservation& observation);

FeatureReport describe(const NewLandmark& landmark);

/// The points of the image that could become landmarks.
std::vector<Vec2f> unused_points(const FilterState& state, const CameraFrame& frame);

/// The landmark as a point in space. Empty while it might as well be at infinity.
std::optional<Landmark> map_point(const FilterState& state, const StateLandmark& landmark,
                                  LandmarkStatus status);

/// Every block of the state. `point_ids` are those of its Euclidean landmarks.
StateView view_of(const FilterState& state, std::span<const FeatureId> point_ids = {});

}  // namespace slamscope
