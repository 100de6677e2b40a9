#pragma once

#include <cstddef>

namespace slamscope {

/// The processor time that all threads of this process have used.
double process_cpu_seconds();

/// From all files, whether or not the system had them cached. 0 where it does not tell.
std::size_t process_bytes_read();

/// The most memory that was resident at once, since the start or since the last reset.
std::size_t peak_resident_bytes();

/// Hands free memory back and lowers the peak to what is resident now, where the system allows it.
/// Where it does not, later peaks are too high, never too low.
void reset_peak_resident_bytes();

}  // namespace slamscope
