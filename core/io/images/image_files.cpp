#include "core/io/images/image_files.h"

#include <algorithm>

#include <fmt/core.h>
#include <opencv2/core.hpp>

#include "core/io/files/folders.h"
#include "core/io/files/text_file.h"
#include "core/io/images/image_decoding.h"
#include "core/io/text/text.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

bool is_image_name(const fs::path& name) {
  const std::string extension = lower_case(name.extension().string());
  return std::ranges::any_of(
      std::array{".png", ".jpg", ".jpeg", ".pgm", ".ppm", ".pnm", ".bmp", ".tif", ".tiff", ".webp"},
      [&](const char* known) { return extension == known; });
}

std::string key_of(const fs::path& name) {
  return lower_case((is_image_name(name) ? name.stem() : name.filename()).string());
}

/// Empty if it cannot be read, which is reported when its frame is reached.
cv::Mat try_read(const StoredImage& image, std::string& first_failure) {
  try {
    return image.empty() ? cv::Mat() : image.read();
  } catch (const InputError& error) {
    if (first_failure.empty()) first_failure = error.what();
    return {};
  }
}

}  // namespace

cv::Mat StoredImage::read() const {
  return decode ? decode() : decode_image(read_file(file, 512 * kMebibyte), file);
}

ImageFolder::ImageFolder(const fs::path& folder) {
  for (const fs::path& file : files_in(folder)) {
    if (is_image_name(file.filename())) files_.emplace(key_of(file.filename()), file);
  }
}

std::optional<fs::path> ImageFolder::find(std::string_view name) const {
  const fs::path wanted = name.substr(name.find_last_of("/\\") + 1);
  std::optional<fs::path> found;
  for (auto [entry, end] = files_.equal_range(key_of(wanted)); entry != end; ++entry) {
    if (entry->second.filename() == wanted) return entry->second;
    if (!found || entry->second < *found) found = entry->second;
  }
  return found;
}

std::string absent_image_text(int frame) {
  return fmt::format("frame {} has no image from this camera", frame);
}

ImageSequence::ImageSequence(std::vector<StoredImage> images, CameraCalibration& calibration)
    : images_(std::move(images)) {
  Camera& camera = calibration.intrinsics;
  std::string failure;
  for (const StoredImage& stored : images_) {
    const cv::Mat image = try_read(stored, failure);
    if (image.empty()) continue;
    if (camera.width != 0 && image.size() != cv::Size(camera.width, camera.height)) {
      throw InputError(calibration.file, 0,
                       fmt::format("the calibration is for {}x{} images, but {} is {}x{}; supply "
                                   "the calibration for that size",
                                   camera.width, camera.height,
                                   stored.decode ? "the first image" : stored.file.string(),
                                   image.cols, image.rows));
    }
    size_ = image.size();
    camera.width = image.cols;
    camera.height = image.rows;
    if (image.depth() == CV_16U) measure_bit_depth();
    return;
  }
  throw InputError(failure + " (none of this camera's images can be read)");
}

void ImageSequence::measure_bit_depth() {
  constexpr std::size_t kSampleImages = 8;
  double brightest = 0;
  std::string reported_later;
  for (std::size_t i = 0; i < images_.size(); i += images_.size() / kSampleImages + 1) {
    const cv::Mat image = try_read(images_[i], reported_later);
    if (!image.empty()) brightest = std::max(brightest, cv::norm(image, cv::NORM_INF));
  }
  for (const double white : {4095.0, 1023.0, 255.0}) {
    if (brightest > 0 && brightest <= white) white_ = white;
  }
}

cv::Mat ImageSequence::read(int frame) const {
  const StoredImage& stored = images_.at(static_cast<std::size_t>(frame));
  if (stored.empty()) throw InputError(absent_image_text(frame));
  cv::Mat image = stored.read();
  if (image.size() != size_) {
    throw InputError(stored.decode ? fs::path(fmt::format("frame {}", frame)) : stored.file, 0,
                     fmt::format("this image is {}x{}, but the calibration is for {}x{}",
                                 image.cols, image.rows, size_.width, size_.height));
  }
  if (image.depth() == CV_16U) image.convertTo(image, CV_8U, 255 / white_);
  return image;
}

}  // namespace slamscope
