#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <stdexcept>
#include <string>

namespace slamscope::bag {

/// Bytes are not as their format says. The reader that catches it knows what is lost by that.
class Damage : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Bytes that are fetched only when they are asked for. Any thread may ask.
class ByteSource {
 public:
  virtual ~ByteSource() = default;
  /// Throws Damage if they cannot be had.
  virtual std::string read(std::uint64_t offset, std::size_t count) const = 0;
};

/// A part of a source. Whatever would reach beyond it throws Damage.
class Stretch {
 public:
  Stretch() = default;
  Stretch(std::shared_ptr<const ByteSource> source, std::uint64_t size)
      : source_(std::move(source)), size_(size) {}

  std::uint64_t size() const { return size_; }
  bool empty() const { return size_ == 0; }
  /// The first `count` bytes, or all if there are fewer.
  std::string head(std::size_t count) const;
  /// Throws Damage if there are over `limit`.
  std::string all(std::size_t limit) const;

  /// Removes `count` bytes from the front, and returns them unread.
  Stretch take(std::uint64_t count);
  /// A little-endian number of this many bytes.
  std::uint64_t take_number(std::size_t bytes);
  /// After its length in four bytes.
  std::string take_text();

 private:
  std::shared_ptr<const ByteSource> source_;
  std::uint64_t offset_ = 0;
  std::uint64_t size_ = 0;
};

/// Throws InputError if it cannot be opened.
Stretch whole_file(const std::filesystem::path& file);

std::uint64_t little_endian(std::string_view bytes);

}  // namespace slamscope::bag
