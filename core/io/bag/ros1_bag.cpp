// The ROS bag format, version 2.0: records of a header, which is a list of name=value, and data.

#include <map>

#include "core/io/bag/chunks.h"
#include "core/io/bag/container.h"

namespace slamscope::bag {
namespace {

enum class Ros1Op { message = 2, bag_header = 3, chunk = 5, connection = 7 };

class Fields {
 public:
  explicit Fields(Stretch bytes) {
    // A longer value is a message's definition, which is not needed.
    constexpr std::size_t kLongestField = 4096;
    while (!bytes.empty()) {
      const std::string field = bytes.take(bytes.take_number(4)).head(kLongestField);
      const std::size_t mark = field.find('=');
      if (mark == std::string::npos) throw Damage("a header's field has no name");
      values_[field.substr(0, mark)] = field.substr(mark + 1);
    }
  }

  const std::string& text(const std::string& name) const {
    const auto found = values_.find(name);
    if (found == values_.end()) throw Damage("a header lacks the field " + name);
    return found->second;
  }
  std::uint64_t number(const std::string& name) const { return little_endian(text(name)); }
  bool is(Ros1Op op) const { return number("op") == static_cast<std::uint64_t>(op); }

 private:
  std::map<std::string, std::string> values_;
};

class Ros1Scan {
 public:
  Ros1Scan(const std::filesystem::path& file, const ScanListener& listener)
      : listener_(&listener), chunks_(std::make_shared<Chunks>(file)) {}

  bool take_outer(Stretch& records) {
    if (records.empty() && !has_index_) throw Damage("its index is missing");
    if (records.empty()) return false;
    const Fields header(records.take(records.take_number(4)));
    const std::uint64_t size = records.take_number(4);
    if (header.is(Ros1Op::chunk)) {
      has_index_ = false;
      read_chunk(header, records.take(std::min(size, records.size())), size > records.size());
    } else {
      // Connections are repeated outside the chunks once a bag has been closed.
      has_index_ = has_index_ || header.is(Ros1Op::connection) ||
                   (header.is(Ros1Op::bag_header) && header.number("index_pos") > 0 &&
                    header.number("conn_count") == 0);
      read_record(header, records.take(size));
    }
    return true;
  }

 private:
  void read_chunk(const Fields& header, const Stretch& data, bool cut_off) {
    const auto unpack = [&] {
      const std::string& compression = header.text("compression");
      return compression == "none" ? data
                                   : chunks_->unpacked({data, compression, header.number("size")});
    };
    scan_chunk(unpack, cut_off, *listener_, [this](Stretch& records) {
      const Fields inner(records.take(records.take_number(4)));
      read_record(inner, records.take(records.take_number(4)));
    });
  }

  void read_record(const Fields& header, const Stretch& data) {
    if (header.is(Ros1Op::connection)) {
      const Channel channel{header.text("topic"), Fields(data).text("type"), "ros1"};
      listener_->on_channel(channels_[header.number("conn")] = channel);
    } else if (header.is(Ros1Op::message)) {
      const auto channel = channels_.find(header.number("conn"));
      if (channel == channels_.end())
        return listener_->on_flaw("has messages of an unknown topic, which are left out");
      const std::uint64_t time = header.number("time");
      const auto seconds = static_cast<Nanoseconds>(time & 0xFFFFFFFF);
      listener_->on_message(channel->second,
                            seconds * kSecond + static_cast<Nanoseconds>(time >> 32), data);
    }
  }

  const ScanListener* listener_;
  std::shared_ptr<Chunks> chunks_;
  std::map<std::uint64_t, Channel> channels_;
  bool has_index_ = false;
};

}  // namespace

void scan_ros1(const std::filesystem::path& file, const ScanListener& listener) {
  Stretch records = whole_file(file);
  records.take(std::min<std::uint64_t>(kRos1Magic.size(), records.size()));
  Ros1Scan scan(file, listener);
  scan_records(records, listener, [&](Stretch& rest) { return scan.take_outer(rest); });
}

}  // namespace slamscope::bag
