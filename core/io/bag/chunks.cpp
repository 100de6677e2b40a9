#include "core/io/bag/chunks.h"

#include <fmt/core.h>
#include <zlib.h>

#include "core/io/bag/compression.h"
#include "core/model/input_error.h"

namespace slamscope::bag {
namespace {

class ChunkBytes final : public ByteSource {
 public:
  ChunkBytes(std::shared_ptr<Chunks> chunks, std::shared_ptr<const PackedChunk> chunk)
      : chunks_(std::move(chunks)), chunk_(std::move(chunk)) {}

  std::string read(std::uint64_t offset, std::size_t count) const override {
    const auto bytes = chunks_->bytes_of(chunk_);
    if (offset + count > bytes->size()) throw Damage("the file has changed since it was opened");
    return bytes->substr(offset, count);
  }

 private:
  std::shared_ptr<Chunks> chunks_;
  std::shared_ptr<const PackedChunk> chunk_;
};

}  // namespace

Stretch Chunks::unpacked(PackedChunk chunk) {
  if (const std::uint64_t size = std::max(chunk.size, chunk.bytes.size()); size > kMaxChunkBytes) {
    throw InputError(file_, 0,
                     fmt::format("a compressed chunk has {} MiB, and the limit is {}; write the "
                                 "bag again with smaller chunks",
                                 size >> 20, kMaxChunkBytes >> 20));
  }
  const auto shared = std::make_shared<const PackedChunk>(std::move(chunk));
  return {std::make_shared<ChunkBytes>(shared_from_this(), shared), bytes_of(shared)->size()};
}

std::shared_ptr<const std::string> Chunks::bytes_of(
    const std::shared_ptr<const PackedChunk>& chunk) {
  {
    const std::scoped_lock lock(mutex_);
    for (const auto& [known, bytes] : recent_) {
      if (known.lock() == chunk) return bytes;
    }
  }
  const auto bytes = std::make_shared<const std::string>(
      decompress(chunk->compression, chunk->bytes.all(kMaxChunkBytes), chunk->size));
  if (chunk->crc != 0 &&
      crc32_z(0, reinterpret_cast<const Bytef*>(bytes->data()), bytes->size()) != chunk->crc)
    throw Damage("a chunk fails its checksum");

  // Enough for the run and the window to read at different places.
  constexpr std::size_t kMostChunks = 6;
  constexpr std::size_t kMostBytes = std::size_t{128} << 20;
  const std::scoped_lock lock(mutex_);
  recent_.emplace_front(chunk, bytes);
  std::size_t kept = 1;
  for (std::size_t total = bytes->size(); kept < std::min(recent_.size(), kMostChunks); ++kept) {
    total += recent_[kept].second->size();
    if (total > kMostBytes) break;
  }
  recent_.resize(kept);
  return bytes;
}

}  // namespace slamscope::bag
