#pragma once

#include <QImage>
#include <QTemporaryFile>
#include <filesystem>
#include <memory>

#include "widgets/export/encoder/video_encoder.h"

namespace slamscope {

/// An MP4 file in the making. Until finish(), an earlier file of its name stays as it is, and
/// without finish() nothing is left behind. Every method throws if it fails.
class VideoFile {
 public:
  VideoFile(std::filesystem::path file, double frames_a_second);

  /// The first picture sets the size, and others are fitted to it.
  void add(const QImage& picture);
  void finish();

 private:
  std::filesystem::path file_;
  double frames_a_second_;
  QSize size_;
  QTemporaryFile draft_;
  std::unique_ptr<VideoEncoder> encoder_;
};

}  // namespace slamscope
