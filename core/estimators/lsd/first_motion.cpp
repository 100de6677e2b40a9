#include "core/estimators/lsd/first_motion.h"

#include "core/filtering/map_policy/candidates.h"

namespace slamscope {

FirstMotion::FirstMotion(const cv::Mat& image, const Camera& camera)
    : camera_(camera), tracker_(camera), first_(follow(image)), last_(first_) {}

TwoViews FirstMotion::step(const cv::Mat& image) {
  last_ = follow(image);
  return relate_views(first_, last_, camera_);
}

std::vector<DepthPixel> FirstMotion::depths(const Se3& first_from_last) const {
  constexpr double kMaxMiss = 3;  // In standard deviations.
  std::vector<DepthPixel> pixels;
  for (int i = 0; i < first_.size(); ++i) {
    const auto later = last_.of_track(*first_[i].track);
    if (!later) continue;
    const Vec3 ray = first_.ray(i);
    const Parallax seen =
        parallax({Vec3::Zero(), ray},
                 {first_from_last.translation, first_from_last.rotation * last_.ray(*later)});
    if (seen.miss * camera_.focal_length.mean() > kMaxMiss * first_.track_sigma()) continue;
    const Vec3f found =
        (Vec3(ray.x(), ray.y(), std::max(0.0, seen.inverse_depth)) / ray.z()).cast<float>();
    pixels.push_back({found.x(), found.y(), found.z()});
  }
  return pixels;
}

View FirstMotion::follow(const cv::Mat& image) {
  return View({.tracks = tracker_.track(image, {}, {.count = 200})}, camera_, 1);
}

}  // namespace slamscope
