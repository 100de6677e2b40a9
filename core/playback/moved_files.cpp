#include "core/playback/moved_files.h"

#include <fmt/core.h>

#include "core/io/folders.h"
#include "core/io/yaml_file.h"
#include "core/playback/input_paths.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

/// A trajectory may be named as BAG:TOPIC.
fs::path without_topic(const fs::path& path) {
  const std::string text = path.string();
  for (auto colon = text.find(':'); colon != std::string::npos; colon = text.find(':', colon + 1)) {
    fs::path bag = text.substr(0, colon);
    const fs::path kind = bag.extension();
    if (kind == ".bag" || kind == ".mcap" || kind == ".db3" || is_present(bag / "metadata.yaml"))
      return bag;
  }
  return path;
}

std::string name_of_key(std::string_view key) {
  if (key == "truth") return "ground truth";
  if (key == "imu") return "IMU table";
  if (key == "imu_calibration") return "IMU calibration";
  if (key == "times" || key == "poses") return fmt::format("file of {}", key);
  return std::string(key);
}

/// Without those that the request replaces.
std::vector<MissingFile> files_named_in(const YamlNode& root, const RunRequest& request) {
  const YamlNode& node = root.at("input");
  InputSpec input = read_input(node);
  std::vector<MissingFile> files;
  const int line = node.at("source").line();
  if (!input.is_simulation()) {
    files.push_back({"recording", input.source, line});
  } else if (fs::path(input.scenario()).is_absolute()) {
    files.push_back({"scenario", input.scenario(), line});
  }
  InputSpec given{.calibration = request.calibration,
                  .truth = request.truth,
                  .poses = request.poses,
                  .supplements = request.supplements};
  const auto replacements = named_files(given);
  for (std::size_t i = 0; const auto& [key, path] : named_files(input)) {
    if (replacements[i++].second->empty() && !path->empty())
      files.push_back({name_of_key(key), *path, node.at(key).line()});
  }
  if (const YamlNode* runs = root.find("runs")) {
    for (const YamlNode& run : runs->items()) {
      if (const YamlNode* file = run.find("file")) {
        files.push_back(
            {"imported trajectory", found_in(root.file(), fs::path(file->text())), file->line()});
      }
    }
  }
  return files;
}

bool can_be_found(const fs::path& path) {
  try {
    return is_present(path);
  } catch (const std::runtime_error&) {
    return false;
  }
}

}  // namespace

std::vector<MissingFile> missing_files(const RunRequest& request, const Moves& moves) {
  if (!is_session_file(request.input)) return {};
  try {
    const YamlNode root = load_yaml(request.input);
    if (root.find("lesson") != nullptr) return {};
    std::vector<MissingFile> missing;
    for (MissingFile& file : files_named_in(root, request)) {
      if (is_present(file.path)) continue;
      file.path = without_topic(file.path);
      if (!is_present(after_moves(file.path, moves))) missing.push_back(file);
    }
    return missing;
  } catch (const std::runtime_error&) {
    return {};
  }
}

void refuse_missing_files(const RunRequest& request) {
  const std::vector<MissingFile> missing = missing_files(request);
  if (missing.empty()) return;
  const auto& [what, path, line] = missing.front();
  throw InputError(request.input, line,
                   fmt::format("its {} is not at {}; if it has moved, correct this line, or open "
                               "the session in the window, which asks where it is",
                               what, path.string()));
}

Moves moves_with(const std::vector<MissingFile>& missing, const fs::path& place) {
  const fs::path& gone = missing.front().path;
  Moves moves{{gone, place}};
  for (const MissingFile& other : missing) {
    const fs::path guess = (place / other.path.lexically_relative(gone)).lexically_normal();
    if (can_be_found(guess)) moves.try_emplace(other.path, guess);
  }
  return moves;
}

fs::path after_moves(const fs::path& path, const Moves& moves) {
  if (moves.empty()) return path;
  const auto move = moves.find(without_topic(path));
  if (move == moves.end()) return path;
  return move->second.string() + path.string().substr(move->first.string().size());
}

InputSpec after_moves(InputSpec input, const Moves& moves) {
  input.source = input.is_simulation() ? std::string(kSimulationPrefix) +
                                             after_moves(fs::path(input.scenario()), moves).string()
                                       : after_moves(fs::path(input.source), moves).string();
  for (const auto& [key, path] : named_files(input)) *path = after_moves(*path, moves);
  return input;
}

}  // namespace slamscope
