#pragma once

#include <chrono>
#include <condition_variable>
#include <functional>
#include <mutex>
#include <optional>
#include <thread>
#include <vector>

namespace slamscope::engine {

/// About one frame's worth of work. Since nothing longer is ever handed out, work that is no
/// longer wanted is cancelled by not being chosen again.
struct Task {
  std::function<void()> work;  ///< Runs without the lock.
  /// Then runs with it. True if there is something new for the engine's user to read.
  std::function<bool()> commit;
};

/// Threads that ask for the most urgent task whenever they are free, and sleep if there is none.
/// The pool's lock guards whatever `next_task` and the commits touch.
class WorkerPool {
 public:
  /// `next_task` is called with the lock, and `announce` without it, after a commit that has news.
  /// The owner calls wake() once it is ready for them.
  WorkerPool(int threads, std::function<std::optional<Task>()> next_task,
             std::function<void()> announce);
  WorkerPool(const WorkerPool&) = delete;
  WorkerPool& operator=(const WorkerPool&) = delete;
  ~WorkerPool();

  [[nodiscard]] std::unique_lock<std::mutex> lock() const { return std::unique_lock(mutex_); }
  /// There may be new work. Call it with the lock.
  void wake();
  /// False if there is still work at the deadline.
  bool wait_until(std::chrono::steady_clock::time_point deadline);

 private:
  void serve();

  std::function<std::optional<Task>()> next_task_;
  std::function<void()> announce_;
  mutable std::mutex mutex_;
  std::condition_variable work_arrived_;
  std::condition_variable became_idle_;
  int running_ = 0;
  bool idle_ = true;
  bool stopping_ = false;
  std::vector<std::jthread> threads_;  ///< Last, so that they are joined first.
};

}  // namespace slamscope::engine
