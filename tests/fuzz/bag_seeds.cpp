// The smallest bags that hold every type of message that is read.

#include <bzlib.h>
#include <fmt/core.h>
#include <lz4frame.h>
#include <sqlite3.h>
#include <zstd.h>

#include "core/io/bag/container.h"
#include "tests/fuzz/targets.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

template <typename Number>
std::string raw(Number number) {
  return {reinterpret_cast<const char*>(&number), sizeof number};
}

std::string sized(const std::string& bytes) {
  return raw(static_cast<std::uint32_t>(bytes.size())) + bytes;
}

class Fields {
 public:
  explicit Fields(bool cdr) : cdr_(cdr) {}

  template <typename Number>
  Fields& add(std::initializer_list<Number> numbers) {
    while (cdr_ && bytes_.size() % sizeof(Number) != 0) bytes_ += '\0';
    for (const Number number : numbers) bytes_ += raw(number);
    return *this;
  }
  Fields& data(const std::string& bytes) {
    add({static_cast<int>(bytes.size())}).bytes_ += bytes;
    return *this;
  }
  Fields& text(const std::string& words) { return data(cdr_ ? words + '\0' : words); }
  Fields& zeros(int count) { return count == 0 ? *this : add({0.0}).zeros(count - 1); }
  Fields& header(int step, const std::string& frame) {
    return (cdr_ ? *this : add({step})).add({100, step * 50'000'000}).text(frame);
  }
  Fields& pose(double x) { return add({x, 0.0, 0.0, 0.0, 0.0, 0.0, 1.0}); }
  std::string done() const { return std::string("\0\1\0\0", cdr_ ? 4 : 0) + bytes_; }

 private:
  bool cdr_;
  std::string bytes_;
};

struct Message {
  std::string topic;
  std::string type;
  std::string bytes;
};

std::vector<Message> messages(bool cdr, bool with_odometry) {
  std::vector<Message> all;
  const auto begin = [cdr](int step, const char* frame) { return Fields(cdr).header(step, frame); };
  for (const std::string side : {"left", "right"}) {
    all.push_back({"/" + side + "/camera_info", "sensor_msgs/CameraInfo",
                   begin(0, side.c_str())
                       .add({4, 4})
                       .text("plumb_bob")
                       .add({5})
                       .zeros(5)
                       .add<double>({9, 0, 2, 0, 9, 2, 0, 0, 1, 1, 0,
                                     0, 0, 1, 0, 0, 0, 1, 9, 0, 2, side == "left" ? 0.0 : -1.0})
                       .zeros(8)
                       .done()});
  }
  all.push_back({"/tf_static", "tf2_msgs/TFMessage",
                 Fields(cdr)
                     .add({2})
                     .header(0, "imu")
                     .text("left")
                     .pose(1)
                     .header(0, "imu")
                     .text("sonar")
                     .pose(2)
                     .done()});
  for (int step = 0; step < 2; ++step) {
    all.push_back({"/left/image", "sensor_msgs/Image",
                   begin(step, "left")
                       .add({4, 4})
                       .text("rgb8")
                       .add({'\0'})
                       .add({12})
                       .data(std::string(48, 'x'))
                       .done()});
    all.push_back(
        {"/right/image", "sensor_msgs/CompressedImage",
         begin(step, "right").text("pgm").data("P5 4 4 255\n" + std::string(16, 'x')).done()});
    all.push_back({"/imu", "sensor_msgs/Imu", begin(step, "imu").zeros(27).add({9.8}).done()});
    all.push_back({"/sonar", "sensor_msgs/Range",
                   begin(step, "sonar").add({'\0'}).add({0.5F, 0.1F, 9.0F, 2.0F}).done()});
    all.push_back({"/tf", "tf2_msgs/TFMessage",
                   Fields(cdr).add({1}).header(step, "map").text("imu").pose(step).done()});
    if (with_odometry)
      all.push_back(
          {"/odom", "nav_msgs/Odometry", begin(step, "map").text("left").pose(step).done()});
  }
  return all;
}

std::string packed(const std::string& method, std::string bytes) {
  std::string out(bytes.size() + 1000, '\0');
  auto size = static_cast<unsigned>(out.size());
  if (method == "bz2") {
    BZ2_bzBuffToBuffCompress(out.data(), &size, bytes.data(), static_cast<unsigned>(bytes.size()),
                             1, 0, 0);
    return out.substr(0, size);
  }
  if (method == "lz4")
    return out.substr(0, LZ4F_compressFrame(out.data(), size, bytes.data(), bytes.size(), nullptr));
  if (method == "zstd")
    return out.substr(0, ZSTD_compress(out.data(), size, bytes.data(), bytes.size(), 1));
  return bytes;
}

std::string ros1_record(char op, std::initializer_list<std::string> fields,
                        const std::string& data) {
  std::string header = sized(std::string("op=") + op);
  for (const std::string& field : fields) header += sized(field);
  return sized(header) + sized(data);
}

std::string mcap_record(char op, const std::string& content) {
  return op + raw(content.size()) + content;
}

}  // namespace

std::vector<std::string> ros1_seeds() {
  std::vector<std::string> seeds;
  for (const std::string method : {"none", "lz4", "bz2"}) {
    std::string records;
    std::string connection;
    for (int id = 0; const auto& [topic, type, bytes] : messages(false, method != "lz4")) {
      connection = ros1_record(7, {"conn=" + raw(++id), "topic=" + topic}, sized("type=" + type));
      records += connection;
      records += ros1_record(2, {"conn=" + raw(id), "time=" + raw(100L)}, bytes);
    }
    seeds.push_back(fmt::format(
        "{}{}{}", bag::kRos1Magic,
        ros1_record(5, {"compression=" + method, "size=" + raw(static_cast<int>(records.size()))},
                    packed(method, records)),
        connection));
  }
  return seeds;
}

std::vector<std::string> mcap_seeds() {
  std::vector<std::string> seeds;
  for (const std::string method : {"", "lz4", "zstd"}) {
    std::string records;
    for (std::uint16_t id = 0; const auto& [topic, type, bytes] : messages(true, method != "lz4")) {
      records += mcap_record(3, raw(++id) + sized(type));
      records += mcap_record(4, raw(id) + raw(id) + sized(topic) + sized("cdr"));
      records += mcap_record(5, raw(id) + std::string(20, '\0') + bytes);
    }
    const std::string data = packed(method, records);
    seeds.push_back(std::string(bag::kMcapMagic) +
                    mcap_record(6, std::string(16, '\0') + raw(records.size()) + raw(0) +
                                       sized(method) + raw(data.size()) + data) +
                    mcap_record(2, ""));
  }
  return seeds;
}

std::vector<std::string> sqlite_seeds() {
  std::string sql =
      "PRAGMA page_size = 512; CREATE TABLE topics(id, name, type, serialization_format);"
      "CREATE TABLE messages(id INTEGER PRIMARY KEY, topic_id, timestamp, data);";
  for (int id = 0; const auto& [topic, type, bytes] : messages(true, true)) {
    sql += fmt::format(
        "INSERT INTO topics VALUES ({0}, '{1}', '{2}', 'cdr'); INSERT INTO messages VALUES ({0}, "
        "{0}, 0, x'",
        ++id, topic, type);
    for (const unsigned char byte : topic == "/odom" ? packed("zstd", bytes) : bytes)
      sql += fmt::format("{:02x}", byte);
    sql += "');";
  }
  const ScratchFolder scratch;
  sqlite3* database = nullptr;
  sqlite3_open((scratch.path() / "a.db3").c_str(), &database);
  sqlite3_exec(database, sql.c_str(), nullptr, nullptr, nullptr);
  sqlite3_close(database);
  return {read_bytes(scratch.path() / "a.db3")};
}

}  // namespace slamscope
