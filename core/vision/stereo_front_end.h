#pragma once

#include "core/model/front_end.h"
#include "core/vision/association.h"

namespace slamscope {

/// KLT tracks and ORB keypoints of the left image, each with its match in the right one. It works
/// on rectified images, and gives the pixels of the recorded ones.
FrontEndInfo stereo_front_end(Describe describe = Describe::what_is_matched);

}  // namespace slamscope
