#pragma once

#include <optional>
#include <span>

#include "core/model/features.h"
#include "core/vision/pyramid.h"

namespace slamscope {

/// Finds points of a rectified left image in the right one.
class StereoMatcher {
 public:
  StereoMatcher(const Pyramid& left, const Pyramid& right, float max_disparity)
      : left_(&left), right_(&right), max_disparity_(max_disparity) {}

  /// To a fraction of a pixel, starting from `disparity`. Empty if the patches differ, or if the
  /// best fit leaves the row.
  std::optional<Vec2f> refine(const Vec2f& pixel, float disparity) const;
  /// The same, after trying the whole row. Empty too if two places on it fit.
  std::optional<Vec2f> search(const Vec2f& pixel) const;
  /// The same, from the keypoint on the row with the most similar descriptor.
  std::optional<Vec2f> match(const Keypoint& keypoint, std::span<const Keypoint> right) const;

 private:
  const Pyramid* left_;
  const Pyramid* right_;
  float max_disparity_;
};

}  // namespace slamscope
