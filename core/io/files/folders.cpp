#include "core/io/files/folders.h"

#include <algorithm>
#include <cstring>

#include "core/io/files/zip_archive.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

std::vector<fs::path> entries(const fs::path& folder, bool folders, std::error_code& error) {
  std::vector<fs::path> found;
  if (const auto place = find_in_zip(folder)) {
    for (const std::string& name : place->archive->list(place->name)) {
      if (place->archive->has_folder(fs::path(place->name) / name) == folders)
        found.push_back(folder / name);
    }
  } else {
    for (fs::directory_iterator entry(folder, error), end; !error && entry != end;
         entry.increment(error)) {
      if (std::error_code ignored; entry->is_directory(ignored) == folders)
        found.push_back(entry->path());
    }
  }
  std::erase_if(found,
                [](const fs::path& path) { return path.filename().string().starts_with('.'); });
  return found;
}

/// Numbers are padded to one length, so that they compare as text.
std::string natural_key(const fs::path& path) {
  constexpr std::size_t kDigits = 24;
  const std::string name = path.filename().string();
  std::string key;
  for (std::size_t at = 0; at < name.size();) {
    const std::size_t digits = std::strspn(&name[at], "0123456789");
    if (digits > 0) key.append(kDigits - std::min(digits, kDigits), '0');
    key.append(name, at, std::max<std::size_t>(digits, 1));
    at += std::max<std::size_t>(digits, 1);
  }
  return key + '\0' + name;
}

}  // namespace

fs::path whole_path(const fs::path& path) {
  const fs::path whole = fs::absolute(path).lexically_normal();
  return whole.has_filename() ? whole : whole.parent_path();
}

bool is_present(const fs::path& path) {
  const auto place = find_in_zip(path);
  return place ? place->archive->has_file(place->name) || place->archive->has_folder(place->name)
               : fs::exists(path);
}

bool is_folder(const fs::path& path) {
  std::error_code ignored;
  const auto place = find_in_zip(path);
  return place ? place->archive->has_folder(place->name) : fs::is_directory(path, ignored);
}

std::vector<fs::path> subfolders(const fs::path& folder) {
  std::error_code ignored;
  std::vector<fs::path> found = entries(folder, true, ignored);
  std::ranges::sort(found);
  return found;
}

std::vector<fs::path> files_in(const fs::path& folder) {
  std::error_code error;
  std::vector<fs::path> found = entries(folder, false, error);
  if (error && error != std::errc::no_such_file_or_directory)
    throw InputError(folder, 0, "cannot be listed: " + error.message());
  return found;
}

std::optional<fs::path> first_existing(std::initializer_list<fs::path> paths) {
  const auto* found = std::ranges::find_if(paths, [](const fs::path& path) {
    std::error_code ignored;
    return find_in_zip(path) ? is_present(path) : fs::exists(path, ignored);
  });
  return found == paths.end() ? std::nullopt : std::optional(*found);
}

bool in_natural_order(const fs::path& a, const fs::path& b) {
  return natural_key(a) < natural_key(b);
}

}  // namespace slamscope
