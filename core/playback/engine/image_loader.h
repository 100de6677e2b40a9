#pragma once

#include <deque>

#include "core/playback/engine/frame_source.h"
#include "core/playback/engine/worker_pool.h"

namespace slamscope::engine {

/// Decodes images for display. It has a thread of its own, so that a slow estimator never holds up
/// the picture.
class ImageLoader {
 public:
  ImageLoader(FrameSource& source, std::function<void()> announce);

  /// See Engine::image.
  std::optional<cv::Mat> request(int frame, int camera);
  bool wait_until(std::chrono::steady_clock::time_point end) { return pool_.wait_until(end); }

 private:
  struct Job {
    int frame = 0;
    int camera = 0;

    bool operator==(const Job&) const = default;
  };

  std::optional<Task> next_task();

  FrameSource* source_;
  std::deque<Job> requested_;  ///< Newest first.
  std::deque<Job> ahead_;
  WorkerPool pool_;
};

}  // namespace slamscope::engine
