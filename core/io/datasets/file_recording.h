#pragma once

#include <utility>
#include <vector>

#include "core/io/images/image_files.h"
#include "core/model/recording.h"

namespace slamscope {

/// A recording whose images are files.
class FileRecording final : public Recording {
 public:
  /// One sequence for each camera of the rig, or none. One measurement for each frame, or none.
  FileRecording(Streams streams, std::vector<ImageSequence> images,
                std::vector<Features> measurements)
      : Recording(std::move(streams)),
        images_(std::move(images)),
        measurements_(std::move(measurements)) {}

  bool has_images() const override { return !images_.empty(); }

  cv::Mat image(int frame, int camera) const override {
    const auto index = static_cast<std::size_t>(camera);
    return index < images_.size() ? images_[index].read(frame) : cv::Mat();
  }

  std::optional<Features> measurements(int frame) const override {
    if (measurements_.empty()) return std::nullopt;
    return measurements_.at(static_cast<std::size_t>(frame));
  }

 private:
  std::vector<ImageSequence> images_;
  std::vector<Features> measurements_;
};

}  // namespace slamscope
