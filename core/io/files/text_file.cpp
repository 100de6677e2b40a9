#include "core/io/files/text_file.h"

#include <array>
#include <cerrno>
#include <cstdint>
#include <cstdio>
#include <memory>
#include <optional>
#include <system_error>

#include <fmt/core.h>
#include <sys/stat.h>

#include "core/io/files/zip_archive.h"
#include "core/io/text/text_encoding.h"
#include "core/model/input_error.h"

namespace slamscope {
void refuse_size(const std::filesystem::path& file, std::size_t max_bytes) {
  throw InputError(
      file, 0,
      fmt::format("larger than the limit of {} MiB for such a file", max_bytes / kMebibyte));
}

std::string file_identity(const std::filesystem::path& file) {
  struct stat status{};
  stat(file.c_str(), &status);
  return fmt::format("{} {} {} {} {}.{}\n", file.string(), status.st_dev, status.st_ino,
                     status.st_size, status.st_ctim.tv_sec, status.st_ctim.tv_nsec);
}

std::string read_file(const std::filesystem::path& file, std::size_t max_bytes) {
  if (const auto place = find_in_zip(file); place && !place->name.empty())
    return place->archive->read(place->name, max_bytes);
  const auto failure = [&] {
    if (errno == ENOENT) return InputError(file, 0, "no such file");
    if (errno == EISDIR) return InputError(file, 0, "this is a folder, where a file is expected");
    return InputError(file, 0, "cannot be read: " + std::generic_category().message(errno));
  };
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> stream(std::fopen(file.c_str(), "rb"),
                                                               std::fclose);
  if (!stream) throw failure();

  // A pipe has no size, so the limit is checked while reading too.
  std::error_code no_size;
  const std::uintmax_t size = std::filesystem::file_size(file, no_size);
  bool too_large = !no_size && size > max_bytes;
  std::string bytes;
  std::array<char, 1 << 16> block{};
  while (!too_large && std::feof(stream.get()) == 0) {
    bytes.append(block.data(), std::fread(block.data(), 1, block.size(), stream.get()));
    if (std::ferror(stream.get()) != 0) throw failure();
    too_large = bytes.size() > max_bytes;
  }
  if (too_large) refuse_size(file, max_bytes);
  return bytes;
}

std::string read_text(const std::filesystem::path& file, std::size_t max_bytes) {
  std::optional<std::string> text = decode_text(read_file(file, max_bytes));
  if (!text)
    throw InputError(file, 0, "this is not a text file; unpack it, or save it as plain text");
  return std::move(*text);
}

}  // namespace slamscope
