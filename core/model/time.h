#pragma once

#include <cmath>
#include <cstdint>

namespace slamscope {

/// A moment on the recording's clock, or a duration. A double would lose the last three digits.
using Nanoseconds = std::int64_t;

inline constexpr Nanoseconds kSecond = 1'000'000'000;
inline constexpr Nanoseconds kMillisecond = 1'000'000;

constexpr double to_seconds(Nanoseconds duration) { return static_cast<double>(duration) / 1e9; }
inline Nanoseconds from_seconds(double seconds) { return std::llround(seconds * 1e9); }

}  // namespace slamscope
