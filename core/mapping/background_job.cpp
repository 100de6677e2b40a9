#include "core/mapping/background_job.h"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

namespace slamscope {
namespace {

class Worker {
 public:
  void add(std::function<void()> work) {
    const std::scoped_lock lock(mutex_);
    waiting_.push_back(std::move(work));
    arrived_.notify_one();
  }

 private:
  void serve(const std::stop_token& stop) {
    std::unique_lock lock(mutex_);
    while (arrived_.wait(lock, stop, [&] { return !waiting_.empty(); })) {
      const std::function<void()> work = std::move(waiting_.front());
      waiting_.pop_front();
      lock.unlock();
      work();
      lock.lock();
    }
  }

  std::mutex mutex_;
  std::condition_variable_any arrived_;
  std::deque<std::function<void()>> waiting_;
  std::jthread thread_{
      [this](const std::stop_token& stop) { serve(stop); }};  ///< Last: it uses the rest.
};

}  // namespace

void run_in_background(std::function<void()> work) {
  static Worker worker;
  worker.add(std::move(work));
}

}  // namespace slamscope
