#pragma once

#include "core/mapping/optimisation/two_view.h"
#include "core/vision/direct/photometric.h"
#include "core/vision/tracking/tracker.h"

namespace slamscope {

/// The motion that a map begins with. From a guess of depth, direct alignment ends as readily in
/// the scene's mirror image as in the scene, and stays there. A few patches that are followed
/// freely tell the two apart.
class FirstMotion {
 public:
  FirstMotion(const cv::Mat& image, const Camera& camera);

  /// From the first image to this one.
  TwoViews step(const cv::Mat& image);
  /// The patches of the first image that `first_from_last` gives a depth.
  std::vector<DepthPixel> depths(const Se3& first_from_last) const;

  std::size_t bytes() const { return tracker_.bytes(); }

 private:
  View follow(const cv::Mat& image);

  Camera camera_;
  Tracker tracker_;
  View first_;
  View last_;
};

}  // namespace slamscope
