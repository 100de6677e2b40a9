#pragma once

#include "core/model/front_end.h"
#include "core/vision/association.h"

namespace slamscope {

/// The points of a stereo pair that a filter's landmarks are made of.
enum class StereoSource { tracks, keypoints };

/// Declared by the front end, and read by the filter that uses its results.
struct StereoSourceOptions {
  StereoSource source = StereoSource::tracks;

  void declare(ParameterBinder& bind) {
    bind(source, {.key = "stereo.landmarks_from",
                  .label = "Landmarks from",
                  .choices = {"tracks", "keypoints"},
                  .help = "New landmarks are the odometry's corners, or ORB keypoints that are "
                          "detected and matched in both images, which takes longer."});
  }
};

/// KLT tracks and ORB keypoints of the left image, each with its match in the right one. It works
/// on rectified images, and gives the pixels of the recorded ones.
FrontEndInfo stereo_front_end(Describe describe = Describe::what_is_matched);

}  // namespace slamscope
