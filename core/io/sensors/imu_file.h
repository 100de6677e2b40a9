#pragma once

#include <filesystem>
#include <span>
#include <vector>

#include "core/io/calibration/imu_calibration.h"
#include "core/io/tables/timed_rows.h"
#include "core/model/dataset.h"

namespace slamscope {

/// Reads rows of time, angular rate and specific force, and converts them to SI units. The units
/// are the calibration's, or else the header's. Values that cannot be in that unit are refused.
std::vector<ImuSample> read_imu_file(const std::filesystem::path& file,
                                     const ImuCalibration& calibration,
                                     std::vector<Warning>& warnings);

/// The same for a bag's messages, whose units are SI unless the calibration says otherwise.
std::vector<ImuSample> imu_samples(std::span<const TimedRow> rows,
                                   const std::filesystem::path& source,
                                   const ImuCalibration& calibration);

/// The median time between samples, of which there are at least two.
Nanoseconds sample_interval(std::span<const ImuSample> samples);

/// Warns of a late start, an early end and gaps, within the time from `begin` to `end`.
void check_imu_coverage(const std::filesystem::path& file, std::span<const ImuSample> samples,
                        Nanoseconds begin, Nanoseconds end, std::vector<Warning>& warnings);

}  // namespace slamscope
