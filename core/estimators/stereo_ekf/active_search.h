#pragma once

#include "core/estimators/stereo_ekf/stereo_map.h"

namespace slamscope {

/// Two observations for each landmark, left then right, each with its own innovation covariance
/// (Raoui and Amraoui, eq. 12).
std::vector<LandmarkObservation> predict_observations(const FilterState& state,
                                                      std::span<const MountedCamera> cameras,
                                                      double pixel_sigma);

/// Looks for each landmark's template inside its ellipses, in the images that are switched on.
void search(std::vector<LandmarkObservation>& observations, const FilterState& state,
            std::vector<StereoLandmark>& landmarks, const StereoFrame& frame,
            const StereoOptions& options);

/// Gates out, in both images, the landmarks that lie on tracks which the odometry has seen move.
void reject_movers(std::vector<LandmarkObservation>& observations, std::span<const Vec2f> movers,
                   const Camera& camera);

/// One correction from both images (eqs. 14 to 16). A landmark found in both is in the state once,
/// and its two errors have the correlation `shared_noise`, so nothing counts twice.
std::optional<InnovationTest> correct(FilterState& state,
                                      std::vector<LandmarkObservation>& observations,
                                      std::span<const MountedCamera> cameras, double shared_noise,
                                      ErrorForm form);

}  // namespace slamscope
