#pragma once

#include <functional>

namespace slamscope {

/// Calls `work` for each index below `count`, on up to `threads` threads, in pieces of at least
/// `grain`. The calls must not depend on each other.
void parallel_for(int count, int threads, int grain, const std::function<void(int)>& work);

}  // namespace slamscope
