#include "core/vision/direct/epipolar_search.h"

#include <algorithm>

#include <Eigen/LU>

namespace slamscope {
namespace {

constexpr int kHalfPattern = 2;
constexpr int kPattern = 2 * kHalfPattern + 1;
constexpr int kMaxSteps = 24;  ///< To each side of the expected match.

using Outcome = DepthMeasurement::Outcome;

struct LineMatch {
  Outcome outcome = Outcome::mismatch;
  float step = 0;  ///< Where the pattern's first entry is.
};

/// The best place for `pattern` among `count` places on `line`, to a fraction of a step.
LineMatch best_match(const std::array<float, kPattern>& pattern, const float* line, int count,
                     float tolerance) {
  constexpr float kMinRatio = 1.7F;
  std::array<float, 2 * kMaxSteps + 2> errors;
  int best = 0;
  for (int i = 0; i < count; ++i) {
    float error = 0;
    for (int k = 0; k < kPattern; ++k)
      error += (line[i + k] - pattern[k]) * (line[i + k] - pattern[k]);
    errors[i] = error;
    if (error < errors[best]) best = i;
  }
  if (errors[best] > tolerance) return {};
  for (int i = 0; i < count; ++i) {
    if (std::abs(i - best) > 1 && errors[i] < kMinRatio * errors[best]) return {Outcome::ambiguous};
  }
  if (best == 0 || best == count - 1) return {};

  // The line is linear between its samples, so towards either neighbour the error is a parabola.
  const int side = errors[best + 1] < errors[best - 1] ? 1 : -1;
  float pull = 0;
  float stiffness = 1e-3F;
  for (int k = 0; k < kPattern; ++k) {
    const float change = line[best + k + side] - line[best + k];
    pull += change * (pattern[k] - line[best + k]);
    stiffness += change * change;
  }
  return {Outcome::found, static_cast<float>(best) +
                              static_cast<float>(side) * std::clamp(pull / stiffness, -0.5F, 0.5F)};
}

}  // namespace

EpipolarSearch::EpipolarSearch(const cv::Mat& keyframe, const cv::Mat& image, const Pinhole& camera,
                               const Appearance& appearance, const PhotometricNoise& noise)
    : keyframe_(&keyframe),
      image_(&image),
      camera_(camera),
      gain_(static_cast<float>(appearance.gain)),
      offset_(appearance.grey(0)),
      noise_(noise) {
  Mat3f intrinsics;
  intrinsics << camera.focal_length.x(), 0, camera.centre.x(), 0, camera.focal_length.y(),
      camera.centre.y(), 0, 0, 1;
  const Se3& motion = appearance.image_from_reference;
  rotation_ = intrinsics * motion.rotation.matrix().cast<float>() * intrinsics.inverse();
  translation_ = intrinsics * motion.translation.cast<float>();
  epipole_ = intrinsics * motion.inverse().translation.cast<float>();
}

DepthMeasurement EpipolarSearch::measure(const Vec2f& pixel, const Vec2f& slope, float expected,
                                         float reach, float useful_variance) const {
  constexpr float kMinSquaredCosine = 0.09F;
  constexpr float kMaxStretch = 1.6F;
  Vec2f along = epipole_.head<2>() - epipole_.z() * pixel;
  const float slope_along = slope.dot(along) * slope.dot(along) / along.squaredNorm();
  if (!(slope_along > kMinSquaredCosine * slope.squaredNorm())) return {};

  const Vec3f far = rotation_ * pixel.homogeneous();
  const Vec3f point = far + expected * translation_;
  const bool similar_size = point.z() > 1 / kMaxStretch && point.z() < kMaxStretch;
  if (!similar_size) return {};
  const Vec2f middle = point.hnormalized();
  const Vec2f by_depth = (translation_.head<2>() - translation_.z() * middle) / point.z();
  // The geometric and the photometric error of the disparity (eqs. 6 and 9).
  const float disparity_variance = (noise_.pixel_sigma * noise_.pixel_sigma * slope.squaredNorm() +
                                    noise_.grey_sigma * noise_.grey_sigma) /
                                   slope_along;
  const float variance = disparity_variance / by_depth.squaredNorm();
  if (!(variance < useful_variance)) return {};

  along.normalize();
  const Vec3f moved = rotation_.leftCols<2>() * along;
  const Vec2f step = (moved.head<2>() - moved.z() * middle) / point.z();
  const float steps_per_depth = by_depth.dot(step) / step.squaredNorm();
  // A step past each end tells a minimum from a slope. No point is more than one past infinity.
  const auto steps_for = [&](float depths) {
    return std::min(kMaxSteps,
                    2 + static_cast<int>(std::min(std::abs(depths * steps_per_depth), 1e3F)));
  };
  const int nearer = steps_for(reach);
  const int farther = steps_for(std::min(reach, std::max(expected, 0.0F)));
  const int back = steps_per_depth > 0 ? farther : nearer;
  const int count = nearer + farther + 1;
  const Vec2f first = middle - static_cast<float>(back + kHalfPattern) * step;
  if (!is_inside(*image_, first, 1) ||
      !is_inside(*image_, first + static_cast<float>(count + kPattern - 2) * step, 1))
    return {};

  std::array<float, kPattern> pattern;
  for (int k = 0; k < kPattern; ++k)
    pattern[k] =
        gain_ * sample(*keyframe_, pixel + static_cast<float>(k - kHalfPattern) * along) + offset_;
  std::array<float, 2 * kMaxSteps + kPattern> line;
  for (int i = 0; i < count + kPattern - 1; ++i)
    line[i] = sample(*image_, first + static_cast<float>(i) * step);
  const float tolerance =
      kPattern * (16 * noise_.grey_sigma * noise_.grey_sigma + slope.squaredNorm());
  const LineMatch match = best_match(pattern, line.data(), count, tolerance);
  if (match.outcome != Outcome::found) return {match.outcome};

  const Vec2f found = middle + (match.step - static_cast<float>(back)) * step;
  const float inverse_depth = step.dot(found * far.z() - far.head<2>()) /
                              step.dot(translation_.head<2>() - found * translation_.z());
  return std::isfinite(inverse_depth) ? DepthMeasurement{Outcome::found, inverse_depth, variance}
                                      : DepthMeasurement{};
}

}  // namespace slamscope
