#include "core/estimators/lsd/lsd.h"

#include "core/estimators/lsd/lsd_slam.h"

namespace slamscope {

std::unique_ptr<VisualOdometry> make_lsd(const EstimatorSetup& setup) {
  return std::make_unique<LsdSlam>(setup);
}

EstimatorInfo lsd_info() {
  return {.name = "lsd",
          .summary = "Direct semi-dense SLAM with one camera, up to scale",
          .needs = {.cameras = 1},
          .parameters = parameters_of(LsdOptions{}),
          .make = make_lsd};
}

}  // namespace slamscope
