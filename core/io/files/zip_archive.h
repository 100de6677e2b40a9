#pragma once

#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

struct zip;

namespace slamscope {

/// A zip file, read where it lies. Nothing is unpacked to disk. Any thread may use it.
class ZipArchive {
 public:
  /// Throws InputError.
  explicit ZipArchive(const std::filesystem::path& file);

  // A name has no slash at either end. The empty one is the folder at the top.

  bool has_file(const std::string& name) const { return files_.contains(name); }
  bool has_folder(const std::string& name) const;
  /// The names of what is directly inside, without the folder's own.
  std::vector<std::string> list(const std::string& folder) const;
  /// Throws InputError if it is absent, damaged, or larger than `max_bytes`.
  std::string read(const std::string& name, std::size_t max_bytes) const;

 private:
  std::filesystem::path file_;
  std::unique_ptr<zip, void (*)(zip*)> handle_;
  mutable std::mutex mutex_;
  std::map<std::string, std::uint64_t> files_;
};

struct ZipPlace {
  std::shared_ptr<const ZipArchive> archive;
  std::string name;
};

/// For a path that is or leads through a zip file, as "MH_01.zip/mav0/imu0". Throws InputError.
std::optional<ZipPlace> find_in_zip(const std::filesystem::path& path);

}  // namespace slamscope
