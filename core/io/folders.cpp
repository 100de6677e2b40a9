#include "core/io/folders.h"

#include <algorithm>

namespace slamscope {

namespace fs = std::filesystem;

fs::path whole_path(const fs::path& path) {
  const fs::path whole = fs::absolute(path).lexically_normal();
  return whole.has_filename() ? whole : whole.parent_path();
}

std::vector<fs::path> subfolders(const fs::path& folder) {
  std::vector<fs::path> found;
  std::error_code error;
  for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
       entry.increment(error)) {
    std::error_code ignored;
    if (entry->is_directory(ignored) && !entry->path().filename().string().starts_with('.')) {
      found.push_back(entry->path());
    }
  }
  std::ranges::sort(found);
  return found;
}

std::optional<fs::path> first_existing(std::initializer_list<fs::path> paths) {
  std::error_code ignored;
  const auto* found =
      std::ranges::find_if(paths, [&](const fs::path& path) { return fs::exists(path, ignored); });
  return found == paths.end() ? std::nullopt : std::optional(*found);
}

}  // namespace slamscope
