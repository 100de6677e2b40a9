#pragma once

#include "core/filtering/local_filter.h"

namespace slamscope {

/// The local filter of Munguía, Trujillo, Guerra and Grau (2022, section 3.1), for a camera that
/// looks down from a known attitude. It is run through `hybrid`.
LocalFilterInfo gimbal_info();

}  // namespace slamscope
