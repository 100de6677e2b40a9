#pragma once

#include <filesystem>

#include <opencv2/core.hpp>
#include <opencv2/imgcodecs.hpp>

namespace slamscope {

/// Noise that tells frame and camera.
inline cv::Mat picture(int frame, int camera, cv::Size size = {31, 17}) {
  cv::Mat image(size, CV_8U);
  cv::RNG(1 + 4 * frame + camera).fill(image, cv::RNG::UNIFORM, 0, 256);
  return image;
}

inline void write_picture(const std::filesystem::path& file, const cv::Mat& image) {
  std::filesystem::create_directories(file.parent_path());
  cv::imwrite(file, image);
}

inline bool same(const cv::Mat& a, const cv::Mat& b) {
  return a.size() == b.size() && a.type() == b.type() && cv::norm(a, b, cv::NORM_INF) == 0;
}

}  // namespace slamscope
