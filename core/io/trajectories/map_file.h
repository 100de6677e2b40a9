#pragma once

#include <filesystem>
#include <vector>

#include "core/model/landmark_map.h"

namespace slamscope {

/// Writes a text PLY point cloud: x, y, z, the landmark's id, and sigma, the root of its
/// covariance's trace. Landmarks without a finite position are left out, as viewers fail on them.
void write_ply(const std::filesystem::path& file, const std::vector<Landmark>& landmarks);

}  // namespace slamscope
