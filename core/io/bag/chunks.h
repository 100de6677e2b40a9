#pragma once

#include <deque>
#include <mutex>

#include "core/io/bag/byte_source.h"

namespace slamscope::bag {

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
