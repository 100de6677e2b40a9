#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

#include <opencv2/core/mat.hpp>

#include "core/model/time.h"

namespace slamscope::bag {

/// Takes the fields of a serialised ROS message, one after another. Throws Damage past its end.
class FieldReader {
 public:
  /// ROS 1 packs little-endian fields. ROS 2 has CDR, which aligns them and names its byte order.
  FieldReader(std::string_view message, bool cdr);

  template <typename Number>
  Number number() {
    std::array<char, sizeof(Number)> raw{};
    align(raw.size());
    std::ranges::copy(take(raw.size()), raw.begin());
    if (big_endian_ != (std::endian::native == std::endian::big)) std::ranges::reverse(raw);
    return std::bit_cast<Number>(raw);
  }
  std::uint32_t count() { return number<std::uint32_t>(); }
  std::vector<double> doubles(std::size_t count);
  std::string_view bytes() { return take(count()); }
  std::string text();
  /// The name of a TF frame, which ROS 1 may write with a slash in front.
  std::string frame();

  struct Header {
    Nanoseconds stamp = 0;
    std::string frame;
  };
  Header header();

 private:
  void align(std::size_t size);
  std::string_view take(std::size_t size);

  std::string_view rest_;
  std::size_t taken_ = 0;
  bool cdr_;
  bool big_endian_ = false;
  std::size_t widest_alignment_ = 1;
};

/// The pixels of a sensor_msgs/Image whose header has been taken, as grey of 8 or 16 bits. Throws
/// Damage, or InputError about `name` for an encoding that is not read or a size over the limit.
cv::Mat decode_raw_image(FieldReader& fields, const std::filesystem::path& name);

}  // namespace slamscope::bag
