#include "core/playback/engine/image_loader.h"

#include <algorithm>

namespace slamscope::engine {
namespace {

constexpr int kReadAhead = 4;
/// Older requests are from frames that the user has scrubbed past.
constexpr std::size_t kMaxRequests = 4;

}  // namespace

ImageLoader::ImageLoader(FrameSource& source, std::function<void()> announce)
    : source_(&source), pool_(1, [this] { return next_task(); }, std::move(announce)) {}

std::optional<cv::Mat> ImageLoader::request(int frame, int camera) {
  if (!source_->has_image(frame, camera)) return cv::Mat();
  const auto cached = source_->cached_image(frame, camera);

  const auto lock = pool_.lock();
  if (!cached) {
    std::erase(requested_, Job{frame, camera});
    requested_.push_front({frame, camera});
    if (requested_.size() > kMaxRequests) requested_.pop_back();
  }
  std::erase_if(ahead_, [&](const Job& job) { return job.camera == camera; });
  for (int next = frame + 1; next <= frame + kReadAhead; ++next) {
    if (source_->has_image(next, camera) && !source_->cached_image(next, camera)) {
      ahead_.push_back({next, camera});
    }
  }
  if (!requested_.empty() || !ahead_.empty()) pool_.wake();
  return cached ? std::optional(cached->pixels) : std::nullopt;
}

std::optional<Task> ImageLoader::next_task() {
  const bool awaited = !requested_.empty();
  std::deque<Job>& jobs = awaited ? requested_ : ahead_;
  if (jobs.empty()) return std::nullopt;
  const Job job = jobs.front();
  jobs.pop_front();
  return Task{[this, job] { source_->image(job.frame, job.camera); },
              [awaited] { return awaited; }};
}

}  // namespace slamscope::engine
