#pragma once

#include <filesystem>
#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include <opencv2/core/mat.hpp>

#include "core/io/calibration/calibration.h"
#include "core/model/dataset.h"

namespace slamscope {

/// The images in a folder, listed once. Hidden files, such as macOS's "._*", are not among them.
class ImageFolder {
 public:
  /// A folder that does not exist is empty.
  explicit ImageFolder(const std::filesystem::path& folder);

  /// The image of this name, or else one that differs only in its case or its extension.
  std::optional<std::filesystem::path> find(std::string_view name) const;

  /// By name in lower case, without the extension.
  const std::multimap<std::string, std::filesystem::path>& files() const { return files_; }

 private:
  std::multimap<std::string, std::filesystem::path> files_;
};

/// An image that is yet to be decoded: a file, or whatever `decode` gives.
struct StoredImage {
  std::filesystem::path file;
  std::function<cv::Mat()> decode;

  bool empty() const { return file.empty() && !decode; }
  /// Grey, of 8 or 16 bits. Throws InputError.
  cv::Mat read() const;
};

/// The refusal to read an image that its camera is known to lack.
std::string absent_image_text(int frame);

/// One camera's images, one for each frame, decoded when they are asked for.
class ImageSequence {
 public:
  /// An empty one stands for a frame that this camera lacks. Looks at the first readable image:
  /// it gives `calibration` its size if that has none, and is refused if it has another.
  ImageSequence(std::vector<StoredImage> images, CameraCalibration& calibration);

  /// 8-bit grey. Throws InputError if the image is absent, damaged or of another size.
  cv::Mat read(int frame) const;

 private:
  void measure_bit_depth();

  std::vector<StoredImage> images_;
  cv::Size size_;
  /// What 16-bit files hold for white: cameras put 10 or 12 bits into them too. It is the same for
  /// all frames, so that brightness stays comparable.
  double white_ = 65'535;
};

}  // namespace slamscope
