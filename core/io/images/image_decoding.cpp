#include "core/io/images/image_decoding.h"

#include <fmt/core.h>
#include <opencv2/imgcodecs.hpp>

#include "core/io/calibration/calibration.h"

namespace slamscope {
namespace {

constexpr std::string_view kPng = "\x89PNG";
constexpr std::string_view kJpeg = "\xFF\xD8";

/// 0 where the bytes end.
std::size_t big_endian(std::string_view bytes, std::size_t at, std::size_t size) {
  std::size_t number = 0;
  for (const unsigned char byte : bytes.substr(std::min(at, bytes.size()), size))
    number = number << 8 | byte;
  return number;
}

/// From the header, for the two formats in which a small file can hold a huge image.
void check_stated_size(std::string_view bytes, const std::filesystem::path& name) {
  if (bytes.starts_with(kPng))
    check_image_size(big_endian(bytes, 16, 4), big_endian(bytes, 20, 4), name);
  if (!bytes.starts_with(kJpeg)) return;
  for (std::size_t at = 2; big_endian(bytes, at, 1) == 0xFF;
       at += 2 + big_endian(bytes, at + 2, 2)) {
    const std::size_t marker = big_endian(bytes, at + 1, 1);
    const bool starts_frame =
        marker >> 4 == 0xC && marker != 0xC4 && marker != 0xC8 && marker != 0xCC;
    if (starts_frame)
      return check_image_size(big_endian(bytes, at + 7, 2), big_endian(bytes, at + 5, 2), name);
  }
}

/// The JPEG decoder fills in what is missing with grey, and the PNG decoder prints its complaint.
bool is_cut_off(std::string_view bytes) {
  if (bytes.starts_with(kPng)) return bytes.rfind("IEND") == std::string_view::npos;
  if (!bytes.starts_with(kJpeg)) return false;
  const std::size_t end = bytes.rfind("\xFF\xD9");
  return end == std::string_view::npos || end < bytes.find("\xFF\xDA");
}

}  // namespace

void check_image_size(std::size_t width, std::size_t height, const std::filesystem::path& name) {
  if (std::max(width, height) <= kLongestImageSide) return;
  throw InputError(
      name, 0,
      fmt::format("this image is {}x{}, and the limit is {} pixels a side; scale it down", width,
                  height, kLongestImageSide));
}

cv::Mat decode_image(std::string_view bytes, const std::filesystem::path& name) {
  if (is_cut_off(bytes)) throw InputError(name, 0, "this image is cut off; copy it again");
  check_stated_size(bytes, name);
  cv::Mat image;
  try {
    image = cv::imdecode(cv::_InputArray(reinterpret_cast<const uchar*>(bytes.data()),
                                         static_cast<int>(bytes.size())),
                         cv::IMREAD_ANYDEPTH | cv::IMREAD_IGNORE_ORIENTATION);
  } catch (const cv::Exception&) {
    image.release();
  }
  if (image.empty() || (image.type() != CV_8UC1 && image.type() != CV_16UC1)) {
    throw InputError(name, 0, "not a readable 8-bit or 16-bit image; copy it again");
  }
  check_image_size(static_cast<std::size_t>(image.cols), static_cast<std::size_t>(image.rows),
                   name);
  return image;
}

}  // namespace slamscope
