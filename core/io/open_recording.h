#pragma once

#include "core/io/open_options.h"
#include "core/model/dataset.h"

namespace slamscope {

/// Opens a recording in whichever format it has. Images are read only when they are asked for.
/// Throws InputError.
Dataset open_recording(const std::filesystem::path& path, const OpenOptions& options = {});

}  // namespace slamscope
