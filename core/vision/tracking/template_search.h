#pragma once

#include <optional>

#include "core/vision/keypoints/keypoint_search.h"
#include "core/vision/tracking/patch.h"

namespace slamscope {

struct TemplateQuery {
  Vec2 prediction = Vec2::Zero();
  Mat2 covariance = Mat2::Identity();  ///< Of the innovation, in pixels².
  double sigma = 3;                    ///< The size of the ellipse.
  Mat2f shape = Mat2f::Identity();     ///< How the template is expected to be deformed.
  int size = 11;                       ///< Of the square that is correlated; made odd.
  double min_correlation = 0.8;
};

struct TemplateMatch {
  SearchOutcome outcome = SearchOutcome::empty_ellipse;
  PatchWarp warp;
};

/// What a point looked like at first sight.
class Template {
 public:
  Template(const cv::Mat& image, const Vec2f& pixel);

  /// Active search: the best correlation on the pixels of the innovation ellipse, then an affine
  /// alignment from there to a fraction of a pixel.
  TemplateMatch search(const cv::Mat& image, const TemplateQuery& query) const;

  static constexpr int kSide = 41;

 private:
  cv::Mat surroundings_;
  TemplatePatch patch_;
};

}  // namespace slamscope
