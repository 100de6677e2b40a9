#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/model/time.h"

namespace slamscope {

/// The value is the power of ten that turns the unit into nanoseconds.
enum class TimeUnit { nanoseconds = 0, microseconds = 3, milliseconds = 6, seconds = 9 };

std::string_view name_of(TimeUnit unit);

/// From "s", "ms", "us" or "ns".
std::optional<TimeUnit> time_unit_named(std::string_view symbol);

/// A decimal number, with or without an exponent, to the nearest nanosecond: it never passes
/// through a double. Empty if it is no number, or over 146 years from zero, where differences
/// would overflow.
std::optional<Nanoseconds> parse_stamp(std::string_view text, TimeUnit unit);

/// "2011-09-26 13:02:25.967790592", taken as UTC, as "1317042145.967790592". Empty for other text.
std::optional<std::string> date_as_seconds(std::string_view text);

/// With all nine decimals.
std::string format_seconds(Nanoseconds time);

/// "12.000 to 14.500 s", for a message.
std::string format_span(Nanoseconds begin, Nanoseconds end);

struct DetectedUnit {
  TimeUnit unit = TimeUnit::seconds;
  bool guessed = false;  ///< Neither a date nor a header vouches for it, and it is an unusual one.
};

/// The unit that makes `stamps` dates of our time, or else the `stated` one, or else the largest in
/// which they usually lie at most `longest_step` seconds apart. A stated unit that gives an absurd
/// rate is a header left over from another file, and is ignored.
DetectedUnit detect_time_unit(std::span<const double> stamps, std::optional<TimeUnit> stated,
                              double longest_step);

}  // namespace slamscope
