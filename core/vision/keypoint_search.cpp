#include "core/vision/keypoint_search.h"

#include <algorithm>

#include <Eigen/LU>

#include "core/model/cloned.h"

namespace slamscope {

namespace {

SLAMSCOPE_CLONED void count_differing_bits(const Descriptor& one, std::span<const Descriptor> many,
                                           std::span<int> distances) {
  for (std::size_t i = 0; i < many.size(); ++i) {
    const auto bits = [&](std::size_t word) { return one[word] ^ many[i][word]; };
    distances[i] = __builtin_popcountll(bits(0)) + __builtin_popcountll(bits(1)) +
                   __builtin_popcountll(bits(2)) + __builtin_popcountll(bits(3));
  }
}

}  // namespace

void hamming_distances(const Descriptor& one, std::span<const Descriptor> many,
                       std::span<int> distances) {
  count_differing_bits(one, many, distances);
}

std::string_view reason_for(SearchOutcome outcome) {
  if (outcome == SearchOutcome::empty_ellipse) return "No corner was detected inside the ellipse.";
  if (outcome == SearchOutcome::ambiguous) return "Two corners inside the ellipse look alike.";
  return "No corner inside the ellipse looks like it.";
}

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
