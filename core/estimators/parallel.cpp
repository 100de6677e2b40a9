#include "core/estimators/parallel.h"

#include <algorithm>

#include <oneapi/tbb/info.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_arena.h>

namespace slamscope {

void parallel_for(int count, int threads, int grain, const std::function<void(int)>& work) {
  const auto piece = [&](const tbb::blocked_range<int>& range) {
    for (int i = range.begin(); i < range.end(); ++i) work(i);
  };
  const tbb::blocked_range<int> all(0, count, 2 * static_cast<std::size_t>(grain));
  threads = std::min(threads, tbb::info::default_concurrency());
  if (threads <= 1 || !all.is_divisible()) {
    piece(all);
    return;
  }
  thread_local tbb::task_arena arena;
  if (!arena.is_active() || arena.max_concurrency() != threads) {
    arena.terminate();
    arena.initialize(threads);
  }
  arena.execute([&] { tbb::parallel_for(all, piece); });
}

}  // namespace slamscope
