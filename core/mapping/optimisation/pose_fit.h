#pragma once

#include "core/mapping/map/global_map.h"
#include "core/model/random.h"

namespace slamscope {

/// A view's pose among the map's points.
struct PoseFit {
  Se3 world_from_body;
  std::vector<Link> inliers;
  std::vector<Link> outliers;
};

/// Motion-only bundle adjustment from `guess`, after trying so many RANSAC hypotheses. Empty if too
/// few links agree.
std::optional<PoseFit> fit_pose(const GlobalMap& map, const View& view, std::span<const Link> links,
                                const Se3& guess, int hypotheses, Random& random);

/// Looks for `points` by their descriptors, so many standard deviations of a keypoint around where
/// they project. No keypoint is in two links.
std::vector<Link> search_by_projection(const GlobalMap& map, std::span<const int> points,
                                       const View& view, const Se3& world_from_body, double sigmas);

/// `links`, and those of `more` that use neither one of their keypoints nor one of their points.
std::vector<Link> joined(std::vector<Link> links, std::span<const Link> more);

/// The squared reprojection error of a keypoint, in standard deviations; the worse of two cameras.
double reprojection_miss(const GlobalMap& map, const Observation& observation,
                         const Vec3& position);

/// χ² with two degrees, at 99 %.
inline constexpr double kMaxReprojectionMiss = 9.2;

}  // namespace slamscope
