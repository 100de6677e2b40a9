#include "core/simulation/scenarios/scenario.h"

namespace slamscope {

MountedCamera default_camera() {
  const So3 looking_ahead(Eigen::Quaterniond(0.5, -0.5, 0.5, -0.5));
  return {.intrinsics = {.width = 640,
                         .height = 480,
                         .focal_length = {420, 420},
                         .principal_point = {322, 237},
                         .distortion = {-0.16, 0.04, 2e-4, -1e-4, 0}},
          .body_from_camera = {So3::exp(4 * kDegree * Vec3::UnitY()) * looking_ahead,
                               {0.06, 0.02, -0.01}}};
}

}  // namespace slamscope
