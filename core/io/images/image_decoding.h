#pragma once

#include <filesystem>
#include <string_view>

#include <opencv2/core/mat.hpp>

namespace slamscope {

// Both throw InputError about `name`.

/// Refuses a side over kLongestImageSide.
void check_image_size(std::size_t width, std::size_t height, const std::filesystem::path& name);

/// The bytes of an image file, as grey of 8 or 16 bits.
cv::Mat decode_image(std::string_view bytes, const std::filesystem::path& name);

}  // namespace slamscope
