#pragma once

#include "core/playback/requests/run_request.h"

// Opening a session file whose recording, or another file that it names, is somewhere else now.

namespace slamscope {

struct MissingFile {
  std::string what;  ///< "recording", "IMU table".
  std::filesystem::path path;
  int line = 0;        ///< Of the session file.
  std::string option;  ///< That replaces it, if any does.
};

/// What the session file of `request` names in vain, the recording first. None for a lesson or any
/// other input, and for a file that is broken, since reading that tells more.
std::vector<MissingFile> missing_files(const RunRequest& request, const Moves& moves = {});

/// Throws an InputError about the first of them.
void refuse_missing_files(const RunRequest& request);

/// The first of `missing` is now at `place`. So are the others, if they lie around it as before.
Moves moves_with(const std::vector<MissingFile>& missing, const std::filesystem::path& place);

/// `moves`, and those that follow from `request.recording`. Throws InputError.
Moves requested_moves(const RunRequest& request, Moves moves = {});

}  // namespace slamscope
