#pragma once

#include "core/io/bag/contents.h"

namespace slamscope::bag {

Dataset open_bag(const std::filesystem::path& path, const OpenOptions& options);
/// For a bag that has been read.
Dataset open_contents(const Contents& contents, const OpenOptions& options);

}  // namespace slamscope::bag
