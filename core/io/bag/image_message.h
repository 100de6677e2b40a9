#pragma once

#include <filesystem>

#include <opencv2/core/mat.hpp>

#include "core/io/bag/field_reader.h"

namespace slamscope::bag {

/// The pixels of a sensor_msgs/Image whose header has been taken, as grey of 8 or 16 bits. Throws
/// Damage, or InputError about `name` for an encoding that is not read or a size over the limit.
cv::Mat decode_raw_image(FieldReader& fields, const std::filesystem::path& name);

}  // namespace slamscope::bag
