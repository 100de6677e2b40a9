#pragma once

#include <filesystem>

#include "core/model/dataset.h"

namespace slamscope {

/// Files that take the place of the recording's own. An empty path leaves it its own.
struct OpenOptions {
  std::filesystem::path calibration;  ///< Anything that read_camera_calibration() reads.
  std::filesystem::path truth;        ///< Anything that read_trajectory() reads.
  /// Leaves the cameras out, so that neither images nor calibration are needed.
  bool truth_only = false;
};

/// Opens a recording in whichever format it has. Images are read only when they are asked for.
/// Throws InputError.
Dataset open_recording(const std::filesystem::path& path, const OpenOptions& options = {});

}  // namespace slamscope
