#pragma once

#include "core/model/frame_report.h"

namespace slamscope {

/// One image's alignment with its keyframe. The poses are world from body.
struct AlignmentStory {
  double seconds = 0;
  Se3 before;
  Se3 predicted;
  std::optional<Se3> aligned;  ///< Empty if the image does not fit.
  int depths = 0;
  double overlap = 0;
  double fitting = 0;
  double least_fitting = 0;
  double huber = 0;
  double brightness_gain = 1;
};

void report_alignment_stages(const AlignmentStory& story, FrameReport& report);

}  // namespace slamscope
