#include "core/estimators/gimbal/gimbal.h"

#include "core/estimators/gimbal/gimbal_filter.h"
#include "core/estimators/mapping_front_end.h"
#include "core/estimators/parameter_lists.h"

namespace slamscope {

LocalFilterInfo gimbal_info() {
  EstimatorInfo info{.name = "gimbal",
                     .needs = {.cameras = 1, .attitude = true, .height = true},
                     .parameters = parameters_of(GimbalOptions{}),
                     .front_end = describing_front_end()};
  add_missing(info.parameters, info.front_end->parameters);
  return {info, [](const EstimatorSetup& setup) { return std::make_unique<GimbalFilter>(setup); }};
}

}  // namespace slamscope
