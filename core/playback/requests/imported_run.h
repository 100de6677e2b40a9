#pragma once

#include <filesystem>
#include <string>

#include "core/playback/run_spec.h"

namespace slamscope {

/// A run that plays back a TUM, KITTI or EuRoC trajectory, named after it. Throws InputError.
RunSpec imported_run(const std::filesystem::path& file);

/// The same from "FILE,KEY=VALUE,...", where a key is `name`, or a parameter without its "import.".
RunSpec parse_import(const std::string& text);

}  // namespace slamscope
