#pragma once

#include "core/mapping/visual_odometry.h"

namespace slamscope {

/// Direct semi-dense monocular SLAM (Engel, Schöps and Cremers, 2014), which Nemra and others
/// (2016) use as a black box.
EstimatorInfo lsd_info();
std::unique_ptr<VisualOdometry> make_lsd(const EstimatorSetup& setup);

}  // namespace slamscope
