#pragma once

#include <string>

#include "core/playback/session.h"

// Short names for contents, in 16 hexadecimal digits. They hold no path, so they are the same on
// every machine.

namespace slamscope {

/// Of a simulation's scenario, or of all that a recording holds but its images.
std::string input_digest(const InputSpec& input, const Dataset& dataset);

/// Of a session's first run on the input that `input` describes.
std::string job_digest(const std::string& input, const Session& session);

/// Of the running program's file.
const std::string& program_digest();

}  // namespace slamscope
