#pragma once

#include <deque>
#include <mutex>
#include <string>
#include <string_view>

#include "core/io/bag/byte_source.h"

namespace slamscope::bag {

/// Unpacks "bz2", "lz4" or "zstd". Data that is cut off gives as much as there is. Throws Damage
/// for any other flaw or method, and as soon as the result would pass `limit`.
std::string decompress(std::string_view method, std::string_view packed, std::size_t limit);

/// For a chunk, packed or unpacked, and so for a message. ROS writes chunks of about 1 MiB.
inline constexpr std::size_t kMaxChunkBytes = std::size_t{512} << 20;

struct PackedChunk {
  Stretch bytes;
  std::string compression;
  std::uint64_t size = kMaxChunkBytes;  ///< Unpacked, at most.
  std::uint32_t crc = 0;                ///< Of the unpacked bytes, unless it is 0.
};

/// Unpacks the chunks of one file whenever their bytes are read, and keeps the last few.
class Chunks : public std::enable_shared_from_this<Chunks> {
 public:
  explicit Chunks(std::filesystem::path file) : file_(std::move(file)) {}

  /// Throws Damage, or InputError for a chunk over the limit.
  Stretch unpacked(PackedChunk chunk);
  std::shared_ptr<const std::string> bytes_of(const std::shared_ptr<const PackedChunk>& chunk);

 private:
  std::filesystem::path file_;
  std::mutex mutex_;
  std::deque<std::pair<std::weak_ptr<const PackedChunk>, std::shared_ptr<const std::string>>>
      recent_;
};

}  // namespace slamscope::bag
