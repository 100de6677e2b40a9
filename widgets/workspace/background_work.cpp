#include "widgets/workspace/background_work.h"

namespace slamscope {

void BackgroundWork::start(const Work& work) {
  stop();
  stop_ = {};
  running_ = true;
  pool_.start([this, work, stop = stop_.get_token()] {
    const Post post = [this, stop](const std::function<void()>& action) {
      QMetaObject::invokeMethod(this, [stop, action] {
        if (!stop.stop_requested()) action();
      });
    };
    QString failure;
    try {
      work(stop, post);
    } catch (const std::exception& error) {
      failure = error.what();
    }
    post([this, failure] {
      running_ = false;
      on_ended(failure);
    });
  });
}

void BackgroundWork::stop() {
  stop_.request_stop();
  running_ = false;
}

}  // namespace slamscope
