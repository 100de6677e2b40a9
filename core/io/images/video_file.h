#pragma once

#include "core/io/images/image_index.h"
#include "core/io/open_options.h"

namespace slamscope {

/// With the file's own times, from 0. Nothing is decoded yet, and each frame will have the same
/// pixels in whatever order they are asked for. Throws InputError.
std::vector<StampedImage> list_video_frames(const std::filesystem::path& file,
                                            const OpenWatch& watch, std::vector<Warning>& warnings);

}  // namespace slamscope
