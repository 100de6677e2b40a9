#pragma once

#include <filesystem>
#include <string>

namespace slamscope {

/// The file in a sweep's folder that says what the sweep is.
inline constexpr const char* kSweepFile = "sweep.yaml";

/// Slurm's usual limit on a job array.
inline constexpr std::size_t kUsualMostParts = 1000;

/// A sweep cut into parts that do not depend on each other.
struct SweepParts {
  std::filesystem::path program;
  std::filesystem::path folder;
  std::size_t count = 1;
};

// Both throw InputError for a path that a script cannot name.

/// A command on each line, as GNU parallel reads them.
std::string parallel_commands(const SweepParts& parts);
/// A job array, for sbatch.
std::string slurm_script(const SweepParts& parts);

}  // namespace slamscope
