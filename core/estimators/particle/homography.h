#pragma once

#include "core/estimators/particle/options.h"
#include "core/model/mapping_report.h"

namespace slamscope {

/// By their tracks, or by their descriptors. All are inliers so far.
std::vector<PixelMatch> match_frames(const Features& now, const Features& before,
                                     Association association);

/// Marks the matches that are far from where the homography of a level plane at `distance` puts
/// them, given the cameras' poses (Słowak and Kaniewski, eqs. 20 and 21).
void remove_outliers(std::span<PixelMatch> matches, const Se3& world_from_before,
                     const Se3& world_from_now, double distance, const Camera& camera,
                     double factor);

/// Eq. 13.
struct HomographyMotion {
  Vec3 direction;  ///< Of the camera's motion, in its present frame, of unit length.
  double yaw = 0;  ///< Its turn about the vertical.
};

enum class HomographyOutcome { found, too_few_matches, degenerate, no_translation };

struct Decomposition {
  HomographyOutcome outcome = HomographyOutcome::too_few_matches;
  HomographyMotion motion;
};

/// Fits a homography to the inliers, and takes the solution that is nearest to the given poses.
Decomposition decompose(std::span<const PixelMatch> matches, const Se3& world_from_before,
                        const Se3& world_from_now, const Camera& camera, double pixel_sigma);

/// Eq. 15 for one particle, and its derivative by (δθ, δp) of the present camera.
struct PredictedMotion {
  Vec<4> value;
  Mat<4, 6> d_pose;
};
std::optional<PredictedMotion> predict_motion(const Se3& world_from_before,
                                              const Se3& world_from_now);

enum class Proposal { invalid, agrees, corrected };

/// Eqs. 14 to 19. `before` is the body's pose at the last frame.
Proposal correct_by_homography(Se3& world_from_body, Vec3& velocity, const Se3& before,
                               double seconds, const HomographyMotion& measured,
                               const Se3& body_from_camera, const HomographyOptions& options);

}  // namespace slamscope
