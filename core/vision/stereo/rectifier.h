#pragma once

#include <array>
#include <optional>

#include <opencv2/core/mat.hpp>

#include "core/model/rig.h"

namespace slamscope {

/// Turns two cameras into equal, parallel pinhole cameras side by side, in whose images a point
/// lies on the same row and further left in the second. A pair that is like that is left alone.
class Rectifier {
 public:
  Rectifier(const MountedCamera& left, const MountedCamera& right);

  /// For one camera, which it only undistorts.
  explicit Rectifier(const Camera& camera)
      : Rectifier({camera, {}}, {camera, {{}, Vec3::UnitX()}}) {}

  /// The intrinsics of both rectified images.
  const Camera& camera() const { return rectified_; }
  So3 left_from_rectified() const { return So3::from_matrix(eyes_[0].recorded_from_rectified); }

  cv::Mat rectify(const cv::Mat& image, int camera) const;
  /// Where a pixel of a rectified image lies in the recorded one. Empty if outside it.
  std::optional<Vec2f> recorded_pixel(const Vec2f& pixel, int camera) const;

 private:
  struct Eye {
    Camera recorded;
    Mat3 recorded_from_rectified;
    cv::Mat whole_map;  ///< Empty if there is nothing to do.
    cv::Mat fraction_map;
  };

  std::optional<Vec2> source_of(const Vec2& pixel, const Eye& eye) const;
  bool is_covered() const;
  void tabulate(Eye& eye) const;

  Camera rectified_;
  std::array<Eye, 2> eyes_;
};

}  // namespace slamscope
