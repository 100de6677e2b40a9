#include "core/io/bag/byte_source.h"

#include <cerrno>
#include <mutex>
#include <system_error>

#include <fcntl.h>
#include <unistd.h>

#include "core/model/input_error.h"

namespace slamscope::bag {
namespace {

class FileBytes final : public ByteSource {
 public:
  explicit FileBytes(const std::filesystem::path& file)
      : descriptor_(open(file.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0)
      throw InputError(file, 0, "cannot be read: " + std::generic_category().message(errno));
    // Reading ahead would fetch the images that a scan skips.
    posix_fadvise(descriptor_, 0, 0, POSIX_FADV_RANDOM);
  }
  FileBytes(const FileBytes&) = delete;
  FileBytes& operator=(const FileBytes&) = delete;
  ~FileBytes() override { close(descriptor_); }

  std::string read(std::uint64_t offset, std::size_t count) const override {
    if (count > kWindow) return whole(fetch(offset, count), count);
    const std::scoped_lock lock(mutex_);
    if (offset < window_start_ || offset + count > window_start_ + window_.size()) {
      window_ = fetch(offset, kWindow);
      window_start_ = offset;
    }
    return whole(window_.substr(offset - window_start_, count), count);
  }

 private:
  /// Headers are read a few bytes at a time.
  static constexpr std::size_t kWindow = 4096;

  static std::string whole(std::string bytes, std::size_t count) {
    if (bytes.size() < count) throw Damage("the file has shrunk since it was opened");
    return bytes;
  }

  std::string fetch(std::uint64_t offset, std::size_t count) const {
    std::string bytes(count, '\0');
    std::size_t done = 0;
    while (done < count) {
      const ssize_t got =
          pread(descriptor_, &bytes[done], count - done, static_cast<off_t>(offset + done));
      if (got == 0) break;
      if (got < 0 && errno != EINTR) throw Damage(std::generic_category().message(errno));
      if (got > 0) done += static_cast<std::size_t>(got);
    }
    bytes.resize(done);
    return bytes;
  }

  int descriptor_;
  mutable std::mutex mutex_;
  mutable std::string window_;
  mutable std::uint64_t window_start_ = 0;
};

}  // namespace

std::string Stretch::head(std::size_t count) const {
  return empty() ? std::string() : source_->read(offset_, std::min<std::uint64_t>(count, size_));
}

std::string Stretch::all(std::size_t limit) const {
  if (size_ > limit)
    throw Damage("a field of " + std::to_string(size_) + " bytes is over the limit of " +
                 std::to_string(limit));
  return head(limit);
}

Stretch Stretch::take(std::uint64_t count) {
  if (count > size_) throw Damage("a record ends early");
  Stretch front = *this;
  front.size_ = count;
  offset_ += count;
  size_ -= count;
  return front;
}

std::uint64_t Stretch::take_number(std::size_t bytes) {
  return little_endian(take(bytes).head(bytes));
}

std::string Stretch::take_text() {
  constexpr std::size_t kLongestText = 1 << 16;
  return take(take_number(4)).all(kLongestText);
}

Stretch whole_file(const std::filesystem::path& file) {
  auto source = std::make_shared<const FileBytes>(file);
  return {std::move(source), std::filesystem::file_size(file)};
}

std::uint64_t little_endian(std::string_view bytes) {
  std::uint64_t number = 0;
  for (std::size_t i = bytes.size(); i-- > 0;)
    number = number << 8 | static_cast<unsigned char>(bytes[i]);
  return number;
}

}  // namespace slamscope::bag
