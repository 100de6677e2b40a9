#pragma once

#include <filesystem>
#include <vector>

#include "core/io/tables/timed_rows.h"
#include "core/model/dataset.h"

namespace slamscope {

/// In metres, for a range finder that does not state its noise.
inline constexpr double kUsualRangeSigma = 0.1;

/// Each row's first value times `scale`. Of `positive` lengths, the others are left out.
std::vector<ScalarSample> length_samples(std::span<const TimedRow> rows,
                                         const std::filesystem::path& source, double scale,
                                         bool positive, std::vector<Warning>& warnings);

/// Adds the sensors in `root`/baro0, range0 and attitude0 that have samples to `streams`, whose
/// cameras and frames are read already. Their T_BS is in the recording's body frame, and
/// `rig_from_body` leads from there to the rig's.
void read_aiding(const std::filesystem::path& root, const Se3& rig_from_body,
                 Recording::Streams& streams, std::vector<Warning>& warnings);

}  // namespace slamscope
