#include "core/io/bag/field_reader.h"

#include <cstring>

#include <opencv2/imgproc.hpp>

#include "core/io/bag/byte_source.h"
#include "core/io/images/image_decoding.h"
#include "core/io/text/text.h"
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

FieldReader::FieldReader(std::string_view message, bool cdr) : rest_(message), cdr_(cdr) {
  if (!cdr) return;
  // 0 and 1 are plain CDR, and 6 and 7 its second version. The odd ones are little-endian.
  const std::string_view form = take(4);
  if (form[0] != 0 || (form[1] / 2 != 0 && form[1] / 2 != 3))
    throw Damage("a message is not in plain CDR");
  big_endian_ = form[1] % 2 == 0;
  widest_alignment_ = form[1] < 2 ? 8 : 4;
  taken_ = 0;
}

std::vector<double> FieldReader::doubles(std::size_t count) {
  if (count > rest_.size()) throw Damage("a message ends early");
  std::vector<double> values(count);
  for (double& value : values) value = number<double>();
  return values;
}

std::string FieldReader::text() {
  const std::string_view letters = bytes();
  return std::string(letters.substr(0, letters.find('\0')));
}

std::string FieldReader::frame() {
  const std::string name = text();
  return name.starts_with('/') ? name.substr(1) : name;
}

FieldReader::Header FieldReader::header() {
  if (!cdr_) count();  // Its sequence number.
  const Nanoseconds seconds = cdr_ ? Nanoseconds{number<std::int32_t>()} : Nanoseconds{count()};
  const Nanoseconds stamp = seconds * kSecond + count();
  return {stamp, frame()};
}

void FieldReader::align(std::size_t size) {
  const std::size_t step = std::min(size, widest_alignment_);
  take((step - taken_ % step) % step);
}

std::string_view FieldReader::take(std::size_t size) {
  if (size > rest_.size()) throw Damage("a message ends early");
  const std::string_view front = rest_.substr(0, size);
  rest_.remove_prefix(size);
  taken_ += size;
  return front;
}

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
