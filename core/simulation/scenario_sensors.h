#pragma once

#include "core/simulation/scenario.h"
#include "core/simulation/scenario_fields.h"

namespace slamscope {

// The keys of a scenario file that describe its sensors.

Field cameras_field(std::vector<MountedCamera>& cameras);
Field imu_field(Scenario& scenario);
/// Barometer, range finder and attitude.
Fields aiding_fields(Scenario& scenario);

}  // namespace slamscope
