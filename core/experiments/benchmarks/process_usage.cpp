#include "core/experiments/benchmarks/process_usage.h"

#include <ctime>
#include <fstream>
#include <string>

#include <malloc.h>
#include <sys/resource.h>

namespace slamscope {

double process_cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

std::size_t process_bytes_read() {
  std::string label;
  std::size_t bytes = 0;
  std::ifstream("/proc/self/io") >> label >> bytes;
  return bytes;
}

std::size_t peak_resident_bytes() {
  // Unlike the figure from getrusage, this one can be reset.
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    std::size_t kibibytes = 0;
    if (word == "VmHWM:" && status >> kibibytes) return kibibytes * 1024;
  }
  rusage usage{};
  getrusage(RUSAGE_SELF, &usage);
  return static_cast<std::size_t>(usage.ru_maxrss) * 1024;
}

void reset_peak_resident_bytes() {
  malloc_trim(0);
  std::ofstream("/proc/self/clear_refs") << "5";  // See proc(5).
}

}  // namespace slamscope
