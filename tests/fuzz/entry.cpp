// What libFuzzer calls. tests/fuzz/run builds it, and names the target in SLAMSCOPE_FUZZ_TARGET.

#include <algorithm>
#include <cstdint>
#include <cstdlib>
#include <fstream>

#include "tests/fuzz/targets.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using slamscope::FuzzTarget;
  static const FuzzTarget& target = []() -> const FuzzTarget& {
    const FuzzTarget& named = *std::ranges::find(
        slamscope::fuzz_targets(), std::getenv("SLAMSCOPE_FUZZ_TARGET"), &FuzzTarget::name);
    // The first call, which has no input, leaves the seeds in the working folder.
    for (int number = 0; const std::string& seed : named.seeds())
      std::ofstream("seed-" + std::to_string(number++)) << seed;
    return named;
  }();
  target.accepts({reinterpret_cast<const char*>(data), size});
  return 0;
}
