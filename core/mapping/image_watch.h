#pragma once

#include "core/model/frame_report.h"

namespace slamscope {

/// Tells from the corners found when the images go dark or blurred.
class ImageWatch {
 public:
  /// Adds an event where such a stretch begins.
  void review(const Features& features, FrameReport& report);

 private:
  enum class Quality { good, poor, blank };

  double usual_strength_ = 0;
  Quality quality_ = Quality::good;
};

}  // namespace slamscope
