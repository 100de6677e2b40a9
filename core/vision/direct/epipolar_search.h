#pragma once

#include <optional>

#include "core/vision/direct/photometric.h"

namespace slamscope {

struct DepthMeasurement {
  enum class Outcome {
    found,
    no_information,  ///< Too little baseline, a slope across the line, or a line out of the image.
    mismatch,        ///< Nothing on the line fits.
    ambiguous,
  };

  Outcome outcome = Outcome::no_information;
  float inverse_depth = 0;
  float variance = 0;
};

/// Small-baseline stereo between a keyframe and a later image (Engel, Sturm and Cremers, 2013).
class EpipolarSearch {
 public:
  EpipolarSearch(const cv::Mat& keyframe, const cv::Mat& image, const Pinhole& camera,
                 const Appearance& appearance, const PhotometricNoise& noise);

  /// Matches five pixels along the epipolar line, within `reach` of the inverse depth `expected`.
  /// It does not try if the result's variance would be over `useful_variance`. `slope` is the
  /// keyframe's at `pixel`, which must be three pixels inside it.
  DepthMeasurement measure(const Vec2f& pixel, const Vec2f& slope, float expected, float reach,
                           float useful_variance) const;

 private:
  const cv::Mat* keyframe_;
  const cv::Mat* image_;
  Pinhole camera_;
  Mat3f rotation_;  ///< Of homogeneous pixels, as are the next two.
  Vec3f translation_;
  Vec3f epipole_;  ///< In the keyframe.
  float gain_;
  float offset_;
  PhotometricNoise noise_;
};

}  // namespace slamscope
