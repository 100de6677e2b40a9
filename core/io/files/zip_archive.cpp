#include "core/io/files/zip_archive.h"

#include <algorithm>
#include <array>
#include <deque>

#include <fmt/core.h>
#include <zip.h>

#include "core/io/files/text_file.h"
#include "core/io/text/text.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

std::string prefix_of(const std::string& folder) { return folder.empty() ? folder : folder + '/'; }

/// Each image is read by its path, so the last few archives stay open.
std::shared_ptr<const ZipArchive> open_archive(const fs::path& file) {
  constexpr std::size_t kKept = 8;
  static std::mutex mutex;
  static std::deque<std::pair<std::string, std::shared_ptr<const ZipArchive>>> recent;
  const std::string version = file_identity(file);
  const std::scoped_lock lock(mutex);
  for (const auto& [known, archive] : recent) {
    if (known == version) return archive;
  }
  recent.emplace_front(version, std::make_shared<const ZipArchive>(file));
  if (recent.size() > kKept) recent.pop_back();
  return recent.front().second;
}

}  // namespace

ZipArchive::ZipArchive(const fs::path& file) : file_(file), handle_(nullptr, zip_discard) {
  int code = 0;
  handle_.reset(zip_open(file.c_str(), ZIP_RDONLY, &code));
  if (!handle_) {
    throw InputError(
        file, 0,
        code == ZIP_ER_OPEN ? "cannot be opened" : "is no whole zip file; download it again");
  }
  const auto count = static_cast<std::uint64_t>(zip_get_num_entries(handle_.get(), 0));
  for (std::uint64_t index = 0; index < count; ++index) {
    const char* stored = zip_get_name(handle_.get(), index, 0);
    std::string name = stored == nullptr ? "" : stored;
    std::ranges::replace(name, '\\', '/');  // As some Windows programs write it.
    name = ("/" / fs::path(name)).lexically_normal().relative_path().string();
    if (!name.empty() && !name.ends_with('/') && !name.starts_with("__MACOSX/"))
      files_.emplace(name, index);
  }
}

bool ZipArchive::has_folder(const std::string& name) const {
  const auto first = files_.lower_bound(prefix_of(name));
  return name.empty() || (first != files_.end() && first->first.starts_with(prefix_of(name)));
}

std::vector<std::string> ZipArchive::list(const std::string& folder) const {
  const std::string prefix = prefix_of(folder);
  std::vector<std::string> names;
  for (auto entry = files_.lower_bound(prefix);
       entry != files_.end() && entry->first.starts_with(prefix);) {
    const std::size_t end = entry->first.find('/', prefix.size());
    names.push_back(entry->first.substr(prefix.size(), end - prefix.size()));
    // '0' follows '/', so this skips all that is in a folder.
    entry = end == std::string::npos ? std::next(entry)
                                     : files_.lower_bound(prefix + names.back() + '0');
  }
  return names;
}

std::string ZipArchive::read(const std::string& name, std::size_t max_bytes) const {
  const fs::path path = file_ / name;
  const auto found = files_.find(name);
  if (found == files_.end()) throw InputError(path, 0, "no such file");
  const std::scoped_lock lock(mutex_);
  zip_stat_t stated{};
  if (zip_stat_index(handle_.get(), found->second, 0, &stated) == 0 && stated.size > max_bytes)
    refuse_size(path, max_bytes);
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> entry(
      zip_fopen_index(handle_.get(), found->second, 0), zip_fclose);
  if (!entry)
    throw InputError(path, 0,
                     fmt::format("cannot be unpacked ({}); unpack the zip with another program",
                                 zip_strerror(handle_.get())));
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (const zip_int64_t got = zip_fread(entry.get(), block.data(), block.size())) {
    if (got < 0 || bytes.size() + static_cast<std::size_t>(got) > stated.size)
      throw InputError(path, 0, "is damaged in the zip; download that again");
    bytes.append(block.data(), static_cast<std::size_t>(got));
  }
  return bytes;
}

std::optional<ZipPlace> find_in_zip(const fs::path& path) {
  if (lower_case(path.native()).find(".zip") == std::string::npos) return std::nullopt;
  fs::path file;
  for (auto part = path.begin(); part != path.end(); ++part) {
    file /= *part;
    if (std::error_code absent;
        lower_case(part->extension().string()) != ".zip" || !fs::is_regular_file(file, absent))
      continue;
    fs::path inner;
    while (++part != path.end()) inner /= *part;
    std::string name = inner.lexically_normal().string();
    if (name.ends_with('/')) name.pop_back();
    return ZipPlace{open_archive(file), name == "." ? "" : name};
  }
  return std::nullopt;
}

}  // namespace slamscope
