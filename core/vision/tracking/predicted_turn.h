#pragma once

#include "core/model/frame.h"

namespace slamscope {

/// The camera of `frame` from that at `since`, by the raw gyroscope or else the attitude sensor.
So3 predicted_turn(const Frame& frame, Nanoseconds since, const So3& body_from_camera);

}  // namespace slamscope
