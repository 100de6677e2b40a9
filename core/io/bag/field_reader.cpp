#include "core/io/bag/field_reader.h"

#include "core/io/bag/byte_source.h"

namespace slamscope::bag {

FieldReader::FieldReader(std::string_view message, bool cdr) : rest_(message), cdr_(cdr) {
  if (!cdr) return;
  // 0 and 1 are plain CDR, and 6 and 7 its second version. The odd ones are little-endian.
  const std::string_view form = take(4);
  if (form[0] != 0 || (form[1] / 2 != 0 && form[1] / 2 != 3))
    throw Damage("a message is not in plain CDR");
  big_endian_ = form[1] % 2 == 0;
  widest_alignment_ = form[1] < 2 ? 8 : 4;
  taken_ = 0;
}

std::vector<double> FieldReader::doubles(std::size_t count) {
  if (count > rest_.size()) throw Damage("a message ends early");
  std::vector<double> values(count);
  for (double& value : values) value = number<double>();
  return values;
}

std::string FieldReader::text() {
  const std::string_view letters = bytes();
  return std::string(letters.substr(0, letters.find('\0')));
}

std::string FieldReader::frame() {
  const std::string name = text();
  return name.starts_with('/') ? name.substr(1) : name;
}

FieldReader::Header FieldReader::header() {
  if (!cdr_) count();  // Its sequence number.
  const Nanoseconds seconds = cdr_ ? Nanoseconds{number<std::int32_t>()} : Nanoseconds{count()};
  const Nanoseconds stamp = seconds * kSecond + count();
  return {stamp, frame()};
}

void FieldReader::align(std::size_t size) {
  const std::size_t step = std::min(size, widest_alignment_);
  take((step - taken_ % step) % step);
}

std::string_view FieldReader::take(std::size_t size) {
  if (size > rest_.size()) throw Damage("a message ends early");
  const std::string_view front = rest_.substr(0, size);
  rest_.remove_prefix(size);
  taken_ += size;
  return front;
}

}  // namespace slamscope::bag
