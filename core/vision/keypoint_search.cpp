#include "core/vision/keypoint_search.h"

#include <algorithm>

#include <Eigen/LU>

namespace slamscope {
namespace {

/// One corner is often detected at several scales. Those are no rivals of each other.
bool same_corner(const Keypoint& a, const Keypoint& b) {
  return (a.pixel - b.pixel).norm() < 3 * std::max(a.scale, b.scale);
}

}  // namespace

KeypointMatch search_ellipse(std::span<const Keypoint> keypoints, const KeypointQuery& query) {
  const bool positive_definite = query.covariance(0, 0) > 0 && query.covariance.determinant() > 0;
  if (!positive_definite) return {};
  const Mat2 information = query.covariance.inverse();

  struct Candidate {
    std::size_t index;
    int distance;
  };
  std::vector<Candidate> inside;
  for (std::size_t i = 0; i < keypoints.size(); ++i) {
    const Vec2 innovation = keypoints[i].pixel.cast<double>() - query.prediction;
    if (innovation.dot(information * innovation) <= square(query.sigma)) {
      inside.push_back({i, hamming_distance(keypoints[i].descriptor, query.descriptor)});
    }
  }
  if (inside.empty()) return {};

  const Candidate best = std::ranges::min(inside, {}, &Candidate::distance);
  const auto is_rival = [&](const Candidate& other) {
    return best.distance >= query.max_ratio * other.distance &&
           !same_corner(keypoints[best.index], keypoints[other.index]);
  };
  KeypointMatch match{SearchOutcome::found, static_cast<int>(best.index), best.distance};
  if (best.distance > query.max_distance) {
    match.outcome = SearchOutcome::too_different;
  } else if (std::ranges::any_of(inside, is_rival)) {
    match.outcome = SearchOutcome::ambiguous;
  }
  return match;
}

}  // namespace slamscope
