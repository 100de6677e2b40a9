#include "core/vision/tracking/template_search.h"

#include <cmath>

#include <Eigen/LU>
#include <opencv2/imgproc.hpp>

#include "core/vision/tracking/correlation.h"

namespace slamscope {
namespace {

/// A larger ellipse says so little that its best match would be chance, and costs much.
constexpr double kMaxRadius = 40;
constexpr float kMaxRefinement = 2;

}  // namespace

Template::Template(const cv::Mat& image, const Vec2f& pixel) : patch_(image, {pixel}) {
  cv::getRectSubPix(image, {kSide, kSide}, {pixel.x(), pixel.y()}, surroundings_);
}

TemplateMatch Template::search(const cv::Mat& image, const TemplateQuery& query) const {
  if (!(query.covariance.determinant() > 0) || !(query.shape.determinant() > 0)) return {};
  const Vec2 radius = (query.sigma * query.covariance.diagonal().cwiseSqrt()).cwiseMin(kMaxRadius);
  const Vec2 low = query.prediction - radius;
  const Vec2 high = query.prediction + radius;
  const Vec2f middle = Vec2f::Constant((kSide - 1) / 2.0F);
  const CorrelationMap map = correlate(
      image, sample_pattern(surroundings_, {middle, query.shape.inverse()}, query.size | 1),
      {cv::Point(cvRound(low.x()), cvRound(low.y())),
       cv::Point(cvRound(high.x()) + 1, cvRound(high.y()) + 1)});

  // Half a pixel wider, so that even the thinnest ellipse has pixels in it.
  const Mat2 information =
      (square(query.sigma) * query.covariance + 0.5 * Mat2::Identity()).inverse();
  std::optional<Vec2f> best;
  float best_score = -1;
  for (int y = 0; y < map.scores.cols(); ++y) {
    for (int x = 0; x < map.scores.rows(); ++x) {
      if (map.scores(x, y) <= best_score) continue;
      const Vec2f pixel = map.origin + Eigen::Vector2i(x, y).cast<float>();
      const Vec2 off = pixel.cast<double>() - query.prediction;
      if (off.dot(information * off) > 1) continue;
      best = pixel;
      best_score = map.scores(x, y);
    }
  }
  if (!best) return {};

  const PatchFit fit = patch_.align(image, {*best, query.shape}, 0.02F);
  const bool found = fit.correlation >= query.min_correlation &&
                     (fit.warp.centre - *best).norm() <= kMaxRefinement;
  return {found ? SearchOutcome::found : SearchOutcome::too_different, fit.warp};
}

}  // namespace slamscope
