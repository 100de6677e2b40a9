#pragma once

#include <atomic>
#include <functional>
#include <future>
#include <memory>
#include <utility>

namespace slamscope {

/// Hands `work` to the one thread that all background jobs share.
void run_in_background(std::function<void()> work);

/// A computation that may run beside its owner. Copies share it, whoever first needs the result
/// does the work if that has not begun, and work that nobody holds any more is never begun.
template <typename Result>
class BackgroundJob {
 public:
  BackgroundJob(std::function<Result()> work, bool beside)
      : shared_(std::make_shared<Shared>(std::move(work))) {
    if (!beside) return;
    run_in_background([weak = std::weak_ptr(shared_)] {
      if (const auto shared = weak.lock()) shared->run();
    });
  }

  /// Waits for it. Throws what the work has thrown.
  std::shared_ptr<const Result> result() const {
    shared_->run();
    return {shared_, &std::shared_future(shared_->future).get()};
  }

 private:
  struct Shared {
    explicit Shared(std::function<Result()> job) : work(std::move(job)) {}

    void run() {
      if (begun.test_and_set()) return;
      try {
        // The work lets go of its input, or each result would keep all earlier ones alive.
        promise.set_value(std::exchange(work, {})());
      } catch (...) {
        promise.set_exception(std::current_exception());
      }
    }

    std::function<Result()> work;
    std::promise<Result> promise;
    std::shared_future<Result> future = promise.get_future();
    std::atomic_flag begun;
  };

  std::shared_ptr<Shared> shared_;
};

}  // namespace slamscope
