#pragma once

#include <string>
#include <string_view>

namespace slamscope::bag {

/// Unpacks "bz2", "lz4" or "zstd". Data that is cut off gives as much as there is. Throws Damage
/// for any other flaw or method, and as soon as the result would pass `limit`.
std::string decompress(std::string_view method, std::string_view packed, std::size_t limit);

}  // namespace slamscope::bag
