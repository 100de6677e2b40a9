#pragma once

#include <memory>

#include "core/geometry/camera.h"
#include "core/geometry/so3.h"
#include "core/model/features.h"
#include "core/model/parameter_binder.h"
#include "core/vision/tracking/epipolar_check.h"
#include "core/vision/tracking/point_search.h"

namespace slamscope {

struct TrackerOptions {
  int count = 120;
  double min_correlation = 0.9;
  double epipolar_tolerance = 0.7;
  bool anchored = true;
  bool use_gyro = true;

  void declare(ParameterBinder& bind);
};

/// Follows corners from image to image. Each is found by pyramidal KLT and then aligned with its
/// patch from first sight, so that errors do not add up along the track. A copy is cheap.
class Tracker {
 public:
  explicit Tracker(const Camera& camera) : camera_(camera) {}

  /// `image` has the camera's size, or is empty, which ends every track. `new_from_old` is the
  /// camera's rotation since the last image as far as it is known; it may have a steady error.
  std::vector<Track> track(const cv::Mat& image, const So3& new_from_old,
                           const TrackerOptions& options);

  /// Of the latest image. Empty if there was none.
  const Pyramid& pyramid() const { return pyramid_; }
  std::size_t bytes() const;

 private:
  struct Point {
    FeatureId id = 0;
    int age = 0;
    PatchWarp warp;  ///< Of the template, in the latest image.
    std::shared_ptr<const TemplatePatch> first_sight;
    /// The last motion beyond the predicted rotation: parallax, and the gyroscope's bias.
    Vec2f flow = Vec2f::Zero();
    /// The age at which it proved to be no fixed point. It is then followed in silence for a while,
    /// or the next detection would pick the same corner again.
    std::optional<int> strayed_at;
  };

  std::optional<Point> follow(const Point& point, const Pyramid& pyramid, const PatchWarp& turned,
                              const Vec2f& flow, int top_level,
                              const TrackerOptions& options) const;
  void follow_all(const Pyramid& pyramid, const So3& new_from_old, const TrackerOptions& options);
  EpipolarCheck::Rays observations() const;
  void mark_strays(double tolerance);
  void thin_out(int count, float spacing);
  void replenish(int count, float spacing);

  Camera camera_;
  Pyramid pyramid_;
  std::vector<Point> points_;  ///< In order of id, so the oldest come first.
  EpipolarCheck epipolar_check_;
  FeatureId next_id_ = 0;
};

}  // namespace slamscope
