#include "core/estimators/lsd/lsd.h"

#include "core/estimators/lsd/lsd_slam.h"

namespace slamscope {

EstimatorInfo lsd_info() {
  return {.name = "lsd",
          .summary = "Direct semi-dense SLAM with one camera, up to scale",
          .needs = {.cameras = 1},
          .parameters = parameters_of(LsdOptions{}),
          .make = [](const EstimatorSetup& setup) { return std::make_unique<LsdSlam>(setup); }};
}

}  // namespace slamscope
