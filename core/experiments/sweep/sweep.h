#pragma once

#include "core/experiments/sweep/axis.h"
#include "core/playback/requests/run_request.h"

namespace slamscope {

/// A grid of runs, as flags or a sweep file ask for it.
struct Sweep {
  std::string name;
  /// A source may be a session file, whose runs are then the ones to vary.
  std::vector<InputSpec> inputs;
  RunRequest runs;  ///< For every input. What it says of an input or a seed is passed over.
  std::vector<SweepAxis> axes;
  /// Each seeds the estimator, and a simulation. Without any, runs and inputs keep their own.
  std::vector<std::uint64_t> seeds;
  std::vector<std::string> means;  ///< The series whose means are wanted too.
};

/// Whether `input` is a YAML file that holds a sweep and not a session. Throws InputError.
bool is_sweep_file(const std::string& input);

/// Throws InputError, naming the line, for a file that is broken or of a newer version.
Sweep load_sweep(const std::filesystem::path& file);

/// Text that load_sweep reads back if it is stored in `file`.
std::string sweep_yaml(const Sweep& sweep, const std::filesystem::path& file);

/// Writes that text, but over no file that was written by hand. Throws InputError.
void save_sweep(const Sweep& sweep, const std::filesystem::path& file);

}  // namespace slamscope
