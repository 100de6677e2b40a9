// The MCAP format, version 0: records of an opcode, a length of eight bytes, and the content.

#include <map>

#include "core/io/bag/chunks.h"
#include "core/io/bag/container.h"

namespace slamscope::bag {
namespace {

enum class McapOp : std::uint8_t {
  none = 0,
  footer = 2,
  schema = 3,
  channel = 4,
  message = 5,
  chunk = 6
};

class McapScan {
 public:
  McapScan(const std::filesystem::path& file, const ScanListener& listener)
      : listener_(&listener), chunks_(std::make_shared<Chunks>(file)) {}

  bool take_outer(Stretch& records) {
    if (records.empty()) throw Damage("its footer is missing");
    const auto op = static_cast<McapOp>(records.take_number(1));
    const std::uint64_t size = records.take_number(8);
    if (op == McapOp::chunk) {
      const bool cut_off = size > records.size();
      read_chunk(records.take(std::min(size, records.size())), cut_off);
    } else {
      read_record(op, records.take(size));
    }
    return op != McapOp::footer;
  }

 private:
  void read_chunk(Stretch content, bool cut_off) {
    const auto unpack = [&] {
      content.take(16);  // The times of its first and last message.
      PackedChunk chunk;
      chunk.size = content.take_number(8);
      chunk.crc = static_cast<std::uint32_t>(content.take_number(4));
      if (cut_off) chunk.crc = 0;
      chunk.compression = content.take_text();
      const std::uint64_t size = content.take_number(8);
      chunk.bytes = content.take(cut_off ? content.size() : size);
      return chunk.compression.empty() ? chunk.bytes : chunks_->unpacked(chunk);
    };
    scan_chunk(unpack, cut_off, *listener_, [this](Stretch& records) {
      const auto op = static_cast<McapOp>(records.take_number(1));
      read_record(op, records.take(records.take_number(8)));
    });
  }

  void read_record(McapOp op, Stretch content) {
    if (op == McapOp::none) throw Damage("zeros stand where a record should");
    if (op != McapOp::schema && op != McapOp::channel && op != McapOp::message) return;
    const std::uint64_t id = content.take_number(2);
    if (op == McapOp::schema) {
      types_[id] = content.take_text();
    } else if (op == McapOp::channel) {
      Channel channel{.type = types_[content.take_number(2)]};
      channel.topic = content.take_text();
      channel.encoding = content.take_text();
      listener_->on_channel(channels_[id] = channel);
    } else if (const auto channel = channels_.find(id); channel != channels_.end()) {
      content.take(4);  // Its number.
      const auto logged = static_cast<Nanoseconds>(content.take_number(8));
      content.take(8);  // When it was published.
      listener_->on_message(channel->second, logged, content);
    } else {
      listener_->on_flaw("has messages of an unknown topic, which are left out");
    }
  }

  const ScanListener* listener_;
  std::shared_ptr<Chunks> chunks_;
  std::map<std::uint64_t, std::string> types_;
  std::map<std::uint64_t, Channel> channels_;
};

}  // namespace

void scan_mcap(const std::filesystem::path& file, const ScanListener& listener) {
  Stretch records = whole_file(file);
  records.take(std::min<std::uint64_t>(kMcapMagic.size(), records.size()));
  McapScan scan(file, listener);
  scan_records(records, listener, [&](Stretch& rest) { return scan.take_outer(rest); });
}

}  // namespace slamscope::bag
