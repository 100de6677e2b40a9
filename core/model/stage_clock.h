#pragma once

#include <chrono>
#include <string_view>
#include <vector>

namespace slamscope {

struct StageTime {
  std::string_view stage;  ///< Static text.
  double seconds = 0;
};

/// Splits wall time into named stages.
class StageClock {
 public:
  explicit StageClock(std::vector<StageTime>& timings) : timings_(&timings) {}

  /// Books the time since the last call, or since construction, to `stage`.
  void finish(std::string_view stage) {
    const auto now = std::chrono::steady_clock::now();
    timings_->push_back({stage, std::chrono::duration<double>(now - start_).count()});
    start_ = now;
  }

 private:
  std::vector<StageTime>* timings_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace slamscope
