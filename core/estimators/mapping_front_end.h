#pragma once

#include "core/model/front_end.h"

namespace slamscope {

/// Tracks and keypoints of one camera, all with descriptors.
FrontEndInfo describing_front_end();

/// The same for an estimator that works on one camera or two.
/// `chooser` is the parameter that `is_stereo` reads.
FrontEndInfo mapping_front_end(const Parameter& chooser,
                               std::function<bool(const Rig&, const ParameterValues&)> is_stereo);

}  // namespace slamscope
