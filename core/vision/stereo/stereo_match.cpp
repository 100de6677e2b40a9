#include "core/vision/stereo/stereo_match.h"

#include <algorithm>
#include <cmath>

#include "core/vision/keypoints/keypoint_search.h"
#include "core/vision/tracking/correlation.h"

namespace slamscope {
namespace {

/// In pixels: how far a calibration may be off, across the rows and past infinity.
constexpr float kRowTolerance = 1.5F;
constexpr float kMinCorrelation = 0.9F;

}  // namespace

std::optional<Vec2f> StereoMatcher::refine(const Vec2f& pixel, float disparity) const {
  constexpr float kMaxMove = 4;
  constexpr float kMargin = 6;
  // The patch may change its shape: a road's disparity grows by a pixel every three rows.
  const Vec2f guess = pixel - Vec2f(disparity, 0);
  const PatchFit fit = StereoPatch(left_->front(), {pixel}).align(right_->front(), {guess}, 0.02F);
  const Vec2f shift = pixel - fit.warp.centre;
  const bool good = fit.correlation >= kMinCorrelation &&
                    (fit.warp.centre - guess).norm() <= kMaxMove &&
                    std::abs(shift.y()) <= kRowTolerance && shift.x() >= -kRowTolerance &&
                    fit.warp.centre.x() >= kMargin;
  return good ? std::optional(fit.warp.centre) : std::nullopt;
}

std::optional<Vec2f> StereoMatcher::search(const Vec2f& pixel) const {
  constexpr int kPatternSize = 9;
  constexpr float kMinCoarseCorrelation = 0.7F;
  constexpr float kMaxRatio = 0.7F;
  constexpr Eigen::Index kPeakRadius = 2;

  const std::size_t level = std::min<std::size_t>(1, left_->size() - 1);
  const auto scale = static_cast<float>(1 << level);
  const Vec2f coarse = (pixel / scale).array().round();
  const int reach = cvCeil(max_disparity_ / scale);
  CorrelationMap row =
      correlate((*right_)[level], sample_pattern((*left_)[level], {coarse}, kPatternSize),
                {cvRound(coarse.x()) - reach, cvRound(coarse.y()), reach + 2, 1});
  if (row.scores.size() == 0) return std::nullopt;

  Eigen::Index x = 0;
  const float best = row.scores.col(0).maxCoeff(&x);
  const Eigen::Index first = std::max<Eigen::Index>(0, x - kPeakRadius);
  row.scores.middleRows(first, std::min(x + kPeakRadius + 1, row.scores.rows()) - first) = -1;
  if (best < kMinCoarseCorrelation || 1 - best > kMaxRatio * (1 - row.scores.maxCoeff()))
    return std::nullopt;
  return refine(pixel, scale * (coarse.x() - row.origin.x() - static_cast<float>(x)));
}

std::optional<Vec2f> StereoMatcher::match(const Keypoint& keypoint,
                                          std::span<const Keypoint> right) const {
  // A long, thin ellipse is the stretch of the row that the disparities allow.
  const double half = max_disparity_ / 2;
  const KeypointMatch found = search_ellipse(
      right, {.prediction = keypoint.pixel.cast<double>() - Vec2(half, 0),
              .covariance = Vec2(square(1.2 * half), square(3 * kRowTolerance)).asDiagonal(),
              .sigma = 1,
              .descriptor = keypoint.descriptor});
  if (found.outcome != SearchOutcome::found) return std::nullopt;
  return refine(keypoint.pixel, keypoint.pixel.x() - right[found.index].pixel.x());
}

}  // namespace slamscope
