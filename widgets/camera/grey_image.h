#pragma once

#include <QImage>

#include <opencv2/core/mat.hpp>

namespace slamscope {

/// A copy, in the format that Qt scales fastest.
inline QImage to_image(const cv::Mat& grey) {
  if (grey.empty()) return {};
  return QImage(grey.data, grey.cols, grey.rows, static_cast<qsizetype>(grey.step),
                QImage::Format_Grayscale8)
      .convertToFormat(QImage::Format_RGB32);
}

}  // namespace slamscope
