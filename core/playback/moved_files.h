#pragma once

#include "core/playback/run_request.h"

// Opening a session file whose recording, or another file that it names, is somewhere else now.

namespace slamscope {

/// The new place of each path that is gone.
using Moves = std::map<std::filesystem::path, std::filesystem::path>;

struct MissingFile {
  std::string what;  ///< "recording", "IMU table".
  std::filesystem::path path;
  int line = 0;  ///< Of the session file.
};

/// What the session file of `request` names in vain, the recording first. None for a lesson or any
/// other input, and for a file that is broken, since reading that tells more.
std::vector<MissingFile> missing_files(const RunRequest& request, const Moves& moves = {});

/// Throws an InputError about the first of them.
void refuse_missing_files(const RunRequest& request);

/// The first of `missing` is now at `place`. So are the others, if they lie around it as before.
Moves moves_with(const std::vector<MissingFile>& missing, const std::filesystem::path& place);

std::filesystem::path after_moves(const std::filesystem::path& path, const Moves& moves);
InputSpec after_moves(InputSpec input, const Moves& moves);

/// Told by its name alone.
bool is_session_file(const std::string& input);

// As their namesakes without `moves`.
Session session_for(const std::string& input, const Moves& moves);
Session requested_input(const RunRequest& request, const Moves& moves);
Session requested_session(const RunRequest& request, const Recording* recording,
                          const Moves& moves);

}  // namespace slamscope
