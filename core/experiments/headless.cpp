#include "core/experiments/headless.h"

namespace slamscope {

EngineOptions headless_options(int threads) {
  return {.threads = threads, .memory_budget = 48 * kMegabyte, .checkpoint_interval = 100};
}

RunSnapshots finish_runs(Engine& engine, const Progress& progress) {
  while (!engine.wait_for(std::chrono::milliseconds(100))) {
    int done = 0;
    int total = 0;
    for (const auto& run : engine.runs()) {
      done += run->computed_end() - run->first_frame;
      total += run->last_frame + 1 - run->first_frame;
    }
    if (progress) progress(done, total);
  }
  return engine.runs();
}

}  // namespace slamscope
