#include "core/playback/input_paths.h"

#include <algorithm>
#include <functional>

#include "core/simulation/scenario_file.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

/// With links resolved, because that is how the system follows ".." out of it.
fs::path folder_of(const fs::path& file) {
  return fs::weakly_canonical(fs::absolute(file)).parent_path();
}

/// `input` with `convert` applied to every path in it.
InputSpec with_paths(InputSpec input, const std::function<fs::path(const fs::path&)>& convert) {
  if (!input.is_simulation()) {
    input.source = convert(input.source);
  } else if (std::ranges::count(built_in_scenarios(), input.scenario()) == 0) {
    input.source = std::string(kSimulationPrefix) + convert(input.scenario()).string();
  }
  for (const auto& [key, path] : named_files(input)) {
    if (!path->empty()) *path = convert(*path);
  }
  return input;
}

}  // namespace

std::vector<std::pair<std::string_view, fs::path*>> named_files(InputSpec& input) {
  return {{"calibration", &input.calibration},
          {"truth", &input.truth},
          {"poses", &input.poses},
          {"imu", &input.supplements.imu},
          {"imu_calibration", &input.supplements.imu_calibration},
          {"times", &input.supplements.times}};
}

fs::path stored_in(const fs::path& file, const fs::path& path) {
  fs::path full = fs::absolute(path);
  if (!full.has_filename()) full = full.parent_path();
  // The last name is kept even if it is a link: it is what the user calls the recording.
  full = (fs::weakly_canonical(full.parent_path()) / full.filename()).lexically_normal();
  const fs::path relative = full.lexically_relative(folder_of(file));
  return relative.string().starts_with(kSimulationPrefix) ? "." / relative : relative;
}

InputSpec stored_in(const fs::path& file, const InputSpec& input) {
  return with_paths(input, [&file](const fs::path& path) { return stored_in(file, path); });
}

fs::path found_in(const fs::path& file, const fs::path& path) {
  return (folder_of(file) / path).lexically_normal();
}

InputSpec found_in(const fs::path& file, const InputSpec& input) {
  return with_paths(input, [&file](const fs::path& path) { return found_in(file, path); });
}

}  // namespace slamscope
