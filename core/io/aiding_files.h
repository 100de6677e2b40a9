#pragma once

#include <filesystem>
#include <vector>

#include "core/model/dataset.h"

namespace slamscope {

/// Adds the sensors in `root`/baro0, range0 and attitude0 that have samples to `streams`, whose
/// cameras and frames are read already. Their T_BS is in the recording's body frame, and
/// `rig_from_body` leads from there to the rig's.
void read_aiding(const std::filesystem::path& root, const Se3& rig_from_body,
                 Recording::Streams& streams, std::vector<Warning>& warnings);

}  // namespace slamscope
