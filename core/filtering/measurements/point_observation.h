#pragma once

#include "core/filtering/measurements/observation.h"
#include "core/filtering/state/filter_state.h"
#include "core/model/estimator.h"
#include "core/vision/association.h"

namespace slamscope {

/// Predicts a Euclidean point in one camera. `index` is where its error stands in the error state;
/// a point without one is fixed, and its own covariance `own_covariance` adds to the noise.
LandmarkObservation predict_point(const Vec3& point, std::optional<int> index,
                                  const CameraView& view, const Covariance& covariance,
                                  double pixel_sigma, const Mat3& own_covariance = Mat3::Zero());

/// What a point is known by.
struct PointLook {
  Descriptor descriptor{};
  std::optional<FeatureId> track;
};

/// Measures a predicted point by its track while that lasts, and else by its descriptor within
/// `sigma` of the prediction.
void find_again(LandmarkObservation& observation, const PointLook& look, const Features& features,
                double sigma);

/// Up to `count` strong points that can be found again by `association`, spread over the image and
/// away from `occupied`: adaptive non-maximal suppression.
std::vector<Keypoint> choose_new_points(const Features& features, Association association,
                                        std::span<const Vec2> occupied, int count,
                                        const Camera& camera);

/// The covariance of a point as the vehicle has it, which is far surer than where either is in the
/// world.
Mat3 relative_covariance(const FilterState& state, int point);

/// Sets a report's inverse depth, for a point at `offset` from the vehicle.
void add_depth(FeatureReport& feature, const Vec3& offset, const Mat3& covariance);
void add_depth(FeatureReport& feature, const FilterState& state, int point);

Landmark map_point(const FilterState& state, int point, FeatureId id, LandmarkStatus status);

}  // namespace slamscope
