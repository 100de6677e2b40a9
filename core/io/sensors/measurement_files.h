#pragma once

#include <filesystem>
#include <map>
#include <vector>

#include "core/model/dataset.h"

namespace slamscope {

/// A simulation's measurements of landmarks with known identities, in place of images.
struct MeasuredFrames {
  std::vector<Nanoseconds> times;
  std::vector<Features> features;
};

/// Rows of time, id, pixel and age. A frame that sees nothing has one row, with the id −1.
MeasuredFrames read_measurements(const std::filesystem::path& file, std::vector<Warning>& warnings);
void write_measurements(const std::filesystem::path& file, const Recording& recording,
                        int camera = 0);

/// Rows of id and position.
std::map<FeatureId, Vec3> read_landmarks(const std::filesystem::path& file,
                                         std::vector<Warning>& warnings);
void write_landmarks(const std::filesystem::path& file, const std::map<FeatureId, Vec3>& landmarks);

}  // namespace slamscope
