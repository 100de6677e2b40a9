#include "core/playback/engine/worker_pool.h"

namespace slamscope::engine {

WorkerPool::WorkerPool(int threads, std::function<std::optional<Task>()> next_task,
                       std::function<void()> announce)
    : next_task_(std::move(next_task)), announce_(std::move(announce)) {
  for (int i = 0; i < threads; ++i) threads_.emplace_back([this] { serve(); });
}

WorkerPool::~WorkerPool() {
  const auto held = lock();
  stopping_ = true;
  work_arrived_.notify_all();
}

void WorkerPool::wake() {
  idle_ = false;
  work_arrived_.notify_one();
}

bool WorkerPool::wait_until(std::chrono::steady_clock::time_point deadline) {
  auto held = lock();
  return became_idle_.wait_until(held, deadline, [this] { return idle_; });
}

void WorkerPool::serve() {
  auto held = lock();
  while (!stopping_) {
    std::optional<Task> task = idle_ ? std::nullopt : next_task_();
    if (!task) {
      idle_ = running_ == 0;
      if (idle_) became_idle_.notify_all();
      work_arrived_.wait(held);
      continue;
    }
    ++running_;
    work_arrived_.notify_one();  // Where there was one task there may be more.
    held.unlock();
    task->work();
    held.lock();
    const bool news = task->commit();
    held.unlock();
    task.reset();  // It may be all that keeps a cancelled run alive.
    if (news && announce_) announce_();
    held.lock();
    --running_;
  }
}

}  // namespace slamscope::engine
