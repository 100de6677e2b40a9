#include "tests/support/test_files.h"

namespace slamscope {

std::filesystem::path checkout() { return SLAMSCOPE_CHECKOUT; }

}  // namespace slamscope
