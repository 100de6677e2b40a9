#pragma once

#include <filesystem>

#include "core/model/dataset.h"

namespace slamscope {

/// `dataset` with another system's trajectory of its first camera. A recording that has neither
/// images nor measurements gets its frames from the poses: one at each, and through gaps one at
/// every median interval. Throws InputError.
Dataset with_camera_poses(Dataset dataset, const std::filesystem::path& file);

}  // namespace slamscope
