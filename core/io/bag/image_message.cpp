#include "core/io/bag/image_message.h"

#include <cstring>

#include <opencv2/imgproc.hpp>

#include "core/io/bag/byte_source.h"
#include "core/io/image_decoding.h"
#include "core/io/text.h"
#include "core/model/input_error.h"

namespace slamscope::bag {
namespace {

constexpr int kGrey = -1;

struct Encoding {
  std::string_view name;
  int type;
  int to_grey;
};

// OpenCV names a Bayer pattern by its second row, and ROS by its first. The NV forms begin with a
// plane of grey.
constexpr std::array kEncodings = std::to_array<Encoding>({
    {"mono8", CV_8UC1, kGrey},
    {"8uc1", CV_8UC1, kGrey},
    {"nv12", CV_8UC1, kGrey},
    {"nv21", CV_8UC1, kGrey},
    {"nv24", CV_8UC1, kGrey},
    {"mono16", CV_16UC1, kGrey},
    {"16uc1", CV_16UC1, kGrey},
    {"rgb8", CV_8UC3, cv::COLOR_RGB2GRAY},
    {"bgr8", CV_8UC3, cv::COLOR_BGR2GRAY},
    {"8uc3", CV_8UC3, cv::COLOR_BGR2GRAY},
    {"rgba8", CV_8UC4, cv::COLOR_RGBA2GRAY},
    {"bgra8", CV_8UC4, cv::COLOR_BGRA2GRAY},
    {"8uc4", CV_8UC4, cv::COLOR_BGRA2GRAY},
    {"rgb16", CV_16UC3, cv::COLOR_RGB2GRAY},
    {"bgr16", CV_16UC3, cv::COLOR_BGR2GRAY},
    {"rgba16", CV_16UC4, cv::COLOR_RGBA2GRAY},
    {"bgra16", CV_16UC4, cv::COLOR_BGRA2GRAY},
    {"bayer_rggb8", CV_8UC1, cv::COLOR_BayerBG2GRAY},
    {"bayer_bggr8", CV_8UC1, cv::COLOR_BayerRG2GRAY},
    {"bayer_gbrg8", CV_8UC1, cv::COLOR_BayerGR2GRAY},
    {"bayer_grbg8", CV_8UC1, cv::COLOR_BayerGB2GRAY},
    {"bayer_rggb16", CV_16UC1, cv::COLOR_BayerBG2GRAY},
    {"bayer_bggr16", CV_16UC1, cv::COLOR_BayerRG2GRAY},
    {"bayer_gbrg16", CV_16UC1, cv::COLOR_BayerGR2GRAY},
    {"bayer_grbg16", CV_16UC1, cv::COLOR_BayerGB2GRAY},
    {"yuv422", CV_8UC2, cv::COLOR_YUV2GRAY_UYVY},
    {"uyvy", CV_8UC2, cv::COLOR_YUV2GRAY_UYVY},
    {"yuv422_yuy2", CV_8UC2, cv::COLOR_YUV2GRAY_YUY2},
    {"yuyv", CV_8UC2, cv::COLOR_YUV2GRAY_YUY2},
});

}  // namespace

cv::Mat decode_raw_image(FieldReader& fields, const std::filesystem::path& name) {
  const std::size_t height = fields.count();
  const std::size_t width = fields.count();
  const std::string stated = fields.text();
  const bool big_endian = fields.number<std::uint8_t>() != 0;
  const std::size_t step = fields.count();
  const std::string_view data = fields.bytes();
  const auto* encoding = std::ranges::find(kEncodings, lower_case(stated), &Encoding::name);
  if (encoding == kEncodings.end())
    throw InputError(
        name, 0,
        "the encoding " + excerpt(stated) + " is not read; use a mono, RGB, Bayer or YUV topic");
  check_image_size(width, height, name);
  const std::size_t row = width * static_cast<std::size_t>(CV_ELEM_SIZE(encoding->type));
  if (std::min(width, height) < 4 || step < row || data.size() < step * (height - 1) + row)
    throw Damage("an image's size does not fit its bytes");

  cv::Mat image(static_cast<int>(height), static_cast<int>(width), encoding->type);
  for (std::size_t y = 0; y < height; ++y) std::memcpy(image.data + y * row, &data[y * step], row);
  if (image.depth() == CV_16U && big_endian != (std::endian::native == std::endian::big)) {
    for (std::size_t i = 0; i < height * row; i += 2) std::swap(image.data[i], image.data[i + 1]);
  }
  if (encoding->to_grey == kGrey) return image;
  cv::Mat grey;
  cv::cvtColor(image, grey, encoding->to_grey);
  return grey;
}

}  // namespace slamscope::bag
