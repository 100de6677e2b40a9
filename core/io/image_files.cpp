#include "core/io/image_files.h"

#include <algorithm>

#include <fmt/core.h>
#include <opencv2/core.hpp>
#include <opencv2/imgcodecs.hpp>

#include "core/io/text.h"
#include "core/io/text_file.h"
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

/// The JPEG decoder fills in what is missing with grey, and the PNG decoder prints its complaint.
bool is_cut_off(std::string_view bytes) {
  if (bytes.starts_with("\x89PNG")) return bytes.rfind("IEND") == std::string_view::npos;
  if (!bytes.starts_with("\xFF\xD8")) return false;
  const std::size_t end = bytes.rfind("\xFF\xD9");
  return end == std::string_view::npos || end < bytes.find("\xFF\xDA");
}

/// Grey, of 8 or 16 bits.
cv::Mat decode(const fs::path& file) {
  std::string bytes = read_file(file, 512 * kMebibyte);
  if (is_cut_off(bytes)) throw InputError(file, 0, "this image is cut off; copy it again");
  cv::Mat image;
  try {
    image = cv::imdecode(cv::Mat(1, static_cast<int>(bytes.size()), CV_8U, bytes.data()),
                         cv::IMREAD_ANYDEPTH | cv::IMREAD_IGNORE_ORIENTATION);
  } catch (const cv::Exception&) {
    image.release();
  }
  if (image.empty() || (image.type() != CV_8UC1 && image.type() != CV_16UC1)) {
    throw InputError(file, 0, "not a readable 8-bit or 16-bit image; copy it again");
  }
  return image;
}

/// Empty if the file cannot be read, which is reported when its frame is reached.
cv::Mat try_decode(const fs::path& file) {
  try {
    return file.empty() ? cv::Mat() : decode(file);
  } catch (const InputError&) {
    return {};
  }
}

}  // namespace

ImageFolder::ImageFolder(const fs::path& folder) {
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    const fs::path name = entry->path().filename();
    if (is_image_name(name) && !name.string().starts_with('.')) {
      files_.emplace(key_of(name), entry->path());
    }
  }
  if (error && error != std::errc::no_such_file_or_directory) {
    throw InputError(folder, 0, "cannot be listed: " + error.message());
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

ImageSequence::ImageSequence(std::vector<fs::path> files, CameraCalibration& calibration)
    : files_(std::move(files)) {
  Camera& camera = calibration.intrinsics;
  for (const fs::path& file : files_) {
    const cv::Mat image = try_decode(file);
    if (image.empty()) continue;
    if (camera.width != 0 && image.size() != cv::Size(camera.width, camera.height)) {
      throw InputError(
          calibration.file, 0,
          fmt::format("the calibration is for {}x{} images, but {} is {}x{}; supply "
                      "the calibration for that size",
                      camera.width, camera.height, file.string(), image.cols, image.rows));
    }
    size_ = image.size();
    camera.width = image.cols;
    camera.height = image.rows;
    if (image.depth() == CV_16U) measure_bit_depth();
    return;
  }
  const auto first = std::ranges::find_if_not(files_, &fs::path::empty);
  throw InputError(first == files_.end() ? calibration.file : first->parent_path(), 0,
                   "none of this camera's images can be read; copy them again");
}

void ImageSequence::measure_bit_depth() {
  constexpr std::size_t kSampleImages = 8;
  double brightest = 0;
  for (std::size_t i = 0; i < files_.size(); i += files_.size() / kSampleImages + 1) {
    const cv::Mat image = try_decode(files_[i]);
    if (!image.empty()) brightest = std::max(brightest, cv::norm(image, cv::NORM_INF));
  }
  for (const double white : {4095.0, 1023.0, 255.0}) {
    if (brightest > 0 && brightest <= white) white_ = white;
  }
}

cv::Mat ImageSequence::read(int frame) const {
  const fs::path& file = files_.at(static_cast<std::size_t>(frame));
  if (file.empty()) throw InputError(fmt::format("frame {} has no image from this camera", frame));
  cv::Mat image = decode(file);
  if (image.size() != size_) {
    throw InputError(file, 0,
                     fmt::format("this image is {}x{}, but the calibration is for {}x{}",
                                 image.cols, image.rows, size_.width, size_.height));
  }
  if (image.depth() == CV_16U) image.convertTo(image, CV_8U, 255 / white_);
  return image;
}

}  // namespace slamscope
