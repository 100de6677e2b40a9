#pragma once

#include <filesystem>

#include "core/evaluation/accuracy.h"

namespace slamscope {

/// Scores one trajectory file against another. Poses are paired by time, or by row if either file
/// is KITTI's. The warnings include those from reading. Throws InputError if nothing can be paired.
Accuracy compare_files(const std::filesystem::path& estimate, const std::filesystem::path& truth,
                       Alignment alignment);

}  // namespace slamscope
