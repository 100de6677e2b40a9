#pragma once

#include <string>

#include <opencv2/core/mat.hpp>

#include "core/model/random.h"

namespace slamscope {

/// A surface to paint on with anti-aliased shapes. Lengths are in metres from its top left corner,
/// and tones are grey levels.
class Canvas {
 public:
  Canvas(cv::Size2d size, double texels_per_metre, Random random);

  const cv::Mat& picture() const { return picture_; }
  cv::Rect2d bounds() const { return {{}, size_}; }

  double any(double low, double high) { return random_.uniform(low, high); }
  bool chance(double probability) { return random_.uniform() < probability; }
  cv::Point2d any_point(const cv::Rect2d& area);
  /// A label such as "K47".
  std::string any_code();

  void fill(const cv::Rect2d& area, double tone);
  /// A rectangle with a rim of another tone.
  void plate(const cv::Rect2d& area, double tone, double rim, double rim_tone);
  void polygon(const std::vector<cv::Point2d>& corners, double tone);
  void line(cv::Point2d from, cv::Point2d to, double width, double tone);
  void disc(cv::Point2d centre, double radius, double tone);
  /// As large as fits, in the middle of `area`.
  void text(const cv::Rect2d& area, const std::string& words, double tone);
  /// Small chips of random shape, lighter or darker than what is under them by up to `contrast`.
  void speckle(double per_square_metre, double size, double contrast);

 private:
  cv::Point fixed_point(cv::Point2d point) const;

  cv::Size2d size_;
  double scale_;
  Random random_;
  cv::Mat picture_;
};

cv::Rect2d inset(const cv::Rect2d& area, double margin);

/// The part of `area` that `share` is of the unit square.
cv::Rect2d part(const cv::Rect2d& area, const cv::Rect2d& share);

/// `area` cut into equal cells of about the given size, row by row.
std::vector<cv::Rect2d> cells(const cv::Rect2d& area, double width, double height);

}  // namespace slamscope
