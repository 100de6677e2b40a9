#pragma once

#include "core/estimators/ekf/map_frame.h"
#include "core/estimators/ekf/sighting.h"
#include "core/model/estimator.h"

namespace slamscope {

/// A sighting as it stands after the correction.
FeatureReport describe(const SlamState& state, const Sighting& sighting);

FeatureReport describe(const NewLandmark& landmark);

/// The points of the image that could become landmarks.
std::vector<Vec2f> unused_points(const SlamState& state, const MapFrame& frame);

/// The landmark as a point in space. Empty while it might as well be at infinity.
std::optional<Landmark> map_point(const SlamState& state, const StateLandmark& landmark,
                                  LandmarkStatus status);

StateView view_of(const SlamState& state);

}  // namespace slamscope
