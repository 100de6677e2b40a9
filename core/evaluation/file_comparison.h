#pragma once

#include <filesystem>

#include "core/evaluation/accuracy.h"

namespace slamscope {

/// Scores a trajectory file against another, or against the truth in a recording's folder. Poses
/// are paired by time, or by row if either has none. The warnings include those from reading.
/// Throws InputError if nothing can be paired.
Accuracy compare_files(const std::filesystem::path& estimate, const std::filesystem::path& truth,
                       Alignment alignment);

}  // namespace slamscope
