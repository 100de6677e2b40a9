#pragma once

#include "core/model/front_end.h"
#include "core/vision/association.h"

namespace slamscope {

/// KLT tracks of the first camera, and its keypoints too when `association` is `descriptor`.
FrontEndInfo feature_front_end(Describe describe = Describe::what_is_matched);

}  // namespace slamscope
