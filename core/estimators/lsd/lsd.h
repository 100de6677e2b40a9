#pragma once

#include "core/model/estimator.h"

namespace slamscope {

/// Direct semi-dense monocular SLAM (Engel, Schöps and Cremers, 2014), which Nemra and others
/// (2016) use as a black box.
EstimatorInfo lsd_info();

}  // namespace slamscope
