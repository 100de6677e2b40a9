#pragma once

#include <span>
#include <string_view>

#include "core/model/estimator.h"

namespace slamscope {

std::span<const EstimatorInfo> all_estimators();

/// Throws InputError, listing the names there are, if there is no such estimator.
const EstimatorInfo& find_estimator(std::string_view name);

}  // namespace slamscope
