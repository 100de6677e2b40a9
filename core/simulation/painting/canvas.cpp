#include "core/simulation/painting/canvas.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>
#include <opencv2/imgproc.hpp>

namespace slamscope {
namespace {

constexpr int kFractionBits = 4;

/// Sides that halve evenly several times make the mip map quick to build.
int texel_count(double texels) { return 8 * std::max(1, cvRound(texels / 8)); }

}  // namespace

Canvas::Canvas(cv::Size2d size, double texels_per_metre, Random random)
    : scale_(texels_per_metre),
      random_(random),
      picture_(texel_count(size.height * scale_), texel_count(size.width * scale_), CV_8U,
               cv::Scalar(0)) {
  size_ = cv::Size2d(picture_.size()) / scale_;
}

cv::Point Canvas::fixed_point(cv::Point2d point) const {
  return (point * scale_ - cv::Point2d(0.5, 0.5)) * (1 << kFractionBits);
}

cv::Point2d Canvas::any_point(const cv::Rect2d& area) {
  return {any(area.x, area.br().x), any(area.y, area.br().y)};
}

std::string Canvas::any_code() {
  const auto letter = static_cast<char>('A' + random_.index(26));
  return fmt::format("{}{:02}", letter, random_.index(100));
}

void Canvas::fill(const cv::Rect2d& area, double tone) {
  const cv::Rect texels(cv::Point(area.tl() * scale_), cv::Point(area.br() * scale_));
  cv::rectangle(picture_, texels, tone, cv::FILLED);
}

void Canvas::plate(const cv::Rect2d& area, double tone, double rim, double rim_tone) {
  fill(area, rim_tone);
  fill(inset(area, rim), tone);
}

void Canvas::polygon(const std::vector<cv::Point2d>& corners, double tone) {
  std::vector<cv::Point> points(corners.size());
  std::ranges::transform(corners, points.begin(), [&](auto p) { return fixed_point(p); });
  cv::fillConvexPoly(picture_, points, tone, cv::LINE_AA, kFractionBits);
}

void Canvas::line(cv::Point2d from, cv::Point2d to, double width, double tone) {
  cv::line(picture_, fixed_point(from), fixed_point(to), tone, std::max(1, cvRound(width * scale_)),
           cv::LINE_AA, kFractionBits);
}

void Canvas::disc(cv::Point2d centre, double radius, double tone) {
  cv::circle(picture_, fixed_point(centre), cvRound(radius * scale_ * (1 << kFractionBits)), tone,
             cv::FILLED, cv::LINE_AA, kFractionBits);
}

void Canvas::text(const cv::Rect2d& area, const std::string& words, double tone) {
  constexpr int kFont = cv::FONT_HERSHEY_SIMPLEX;
  const cv::Size2d natural = cv::getTextSize(words, kFont, 1, 2, nullptr);
  const double size = scale_ * std::min(area.width / natural.width, area.height / natural.height);
  const cv::Point2d start =
      (area.tl() + area.br()) * scale_ / 2 + cv::Point2d(-natural.width, natural.height) * size / 2;
  cv::putText(picture_, words, start, kFont, size, tone, std::max(1, cvRound(2.5 * size)),
              cv::LINE_AA);
}

void Canvas::speckle(double per_square_metre, double size, double contrast) {
  if (size * scale_ < 1) return;
  for (int left = cvRound(per_square_metre * size_.area()); left > 0; --left) {
    const cv::Point2d centre = any_point(inset(bounds(), 1 / scale_));
    const double radius = size * std::exp(any(-1.2, 0.3));
    std::vector<cv::Point2d> corners;
    for (const double quarter : {0, 1, 2, 3}) {
      const double angle = (quarter + any(0, 0.9)) * 90 * kDegree;
      corners.push_back(centre +
                        radius * any(0.5, 1) * cv::Point2d(std::cos(angle), std::sin(angle)));
    }
    polygon(corners, picture_.at<uchar>(cv::Point(centre * scale_)) + any(-contrast, contrast / 2));
  }
}

cv::Rect2d inset(const cv::Rect2d& area, double margin) {
  return {area.x + margin, area.y + margin, area.width - 2 * margin, area.height - 2 * margin};
}

cv::Rect2d part(const cv::Rect2d& area, const cv::Rect2d& share) {
  return {area.x + share.x * area.width, area.y + share.y * area.height, share.width * area.width,
          share.height * area.height};
}

std::vector<cv::Rect2d> cells(const cv::Rect2d& area, double width, double height) {
  // More would be finer than any texture, on the walls of a flight of kilometres.
  constexpr int kMostAlongASide = 256;
  const int columns = std::clamp(cvRound(area.width / width), 1, kMostAlongASide);
  const int rows = std::clamp(cvRound(area.height / height), 1, kMostAlongASide);
  const cv::Size2d size(area.width / columns, area.height / rows);
  std::vector<cv::Rect2d> all;
  for (int row = 0; row < rows; ++row) {
    for (int column = 0; column < columns; ++column) {
      all.emplace_back(area.tl() + cv::Point2d(column * size.width, row * size.height), size);
    }
  }
  return all;
}

}  // namespace slamscope
