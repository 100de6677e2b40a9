#include "core/io/bag/chunks.h"

#include <algorithm>
#include <functional>
#include <memory>
#include <span>

#include <bzlib.h>
#include <fmt/core.h>
#include <lz4frame.h>
#include <zlib.h>
#include <zstd.h>

#include "core/io/bag/byte_source.h"
#include "core/io/text/text.h"
#include "core/model/input_error.h"

namespace slamscope::bag {
namespace {

struct Advance {
  std::size_t consumed = 0;
  std::size_t produced = 0;
};

/// Calls a streaming decoder until it makes no more progress.
std::string drain(std::string_view packed, std::size_t limit,
                  const std::function<Advance(std::string_view, std::span<char>)>& step) {
  std::string out;
  std::size_t size = 0;
  for (Advance last{1, 0}; last.consumed + last.produced > 0;) {
    // It grows with what has come out, so a false size in a header allocates nothing.
    if (size == out.size())
      out.resize(std::min(limit + 1, std::max(2 * size, 4 * packed.size() + 256)));
    last = step(packed, std::span(out).subspan(size));
    packed.remove_prefix(last.consumed);
    size += last.produced;
    if (size > limit) throw Damage("compressed data unpacks to more than its stated size");
  }
  out.resize(size);
  return out;
}

[[noreturn]] void refuse() { throw Damage("compressed data is corrupt"); }

std::string from_bz2(std::string_view packed, std::size_t limit) {
  bz_stream stream{};
  if (BZ2_bzDecompressInit(&stream, 0, 0) != BZ_OK) throw std::bad_alloc();
  const std::unique_ptr<bz_stream, int (*)(bz_stream*)> owner(&stream, BZ2_bzDecompressEnd);
  int status = BZ_OK;
  return drain(packed, limit, [&](std::string_view in, std::span<char> out) {
    if (status == BZ_STREAM_END) return Advance();
    stream.next_in = const_cast<char*>(in.data());  // The library does not write to it.
    stream.avail_in = static_cast<unsigned>(in.size());
    stream.next_out = out.data();
    stream.avail_out = static_cast<unsigned>(out.size());
    status = BZ2_bzDecompress(&stream);
    if (status < 0) refuse();
    return Advance{in.size() - stream.avail_in, out.size() - stream.avail_out};
  });
}

std::string from_lz4(std::string_view packed, std::size_t limit) {
  LZ4F_dctx* context = nullptr;
  if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)) != 0)
    throw std::bad_alloc();
  const std::unique_ptr<LZ4F_dctx, std::size_t (*)(LZ4F_dctx*)> owner(
      context, LZ4F_freeDecompressionContext);
  return drain(packed, limit, [&](std::string_view in, std::span<char> out) {
    Advance done{in.size(), out.size()};
    if (LZ4F_isError(LZ4F_decompress(context, out.data(), &done.produced, in.data(), &done.consumed,
                                     nullptr)) != 0)
      refuse();
    return done;
  });
}

std::string from_zstd(std::string_view packed, std::size_t limit) {
  const std::unique_ptr<ZSTD_DCtx, std::size_t (*)(ZSTD_DCtx*)> context(ZSTD_createDCtx(),
                                                                        ZSTD_freeDCtx);
  if (!context) throw std::bad_alloc();
  return drain(packed, limit, [&](std::string_view in, std::span<char> out) {
    ZSTD_inBuffer source{in.data(), in.size(), 0};
    ZSTD_outBuffer target{out.data(), out.size(), 0};
    if (ZSTD_isError(ZSTD_decompressStream(context.get(), &target, &source)) != 0) refuse();
    return Advance{source.pos, target.pos};
  });
}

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

std::string decompress(std::string_view method, std::string_view packed, std::size_t limit) {
  if (method == "bz2") return from_bz2(packed, limit);
  if (method == "lz4") return from_lz4(packed, limit);
  if (method == "zstd") return from_zstd(packed, limit);
  throw Damage("the compression " + excerpt(method) + " is none of bz2, lz4 and zstd");
}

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
