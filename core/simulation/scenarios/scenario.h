#pragma once

#include <cstdint>
#include <memory>
#include <string>

#include "core/model/rig.h"
#include "core/simulation/fault.h"
#include "core/simulation/motion/flight.h"
#include "core/simulation/worlds/world.h"

namespace slamscope {

enum class CameraOutput {
  measurements,  ///< Noisy pixels of landmarks with known identities, and no images.
  images,
};

enum class Setting { hall, street, ground };

/// A 640x480 camera with barrel distortion that looks ahead and a little down.
MountedCamera default_camera();

/// The noise of the ADIS16448 in the EuRoC recordings.
inline constexpr ImuModel kDefaultImu{.rate_hz = 200,
                                      .gyro_noise = 1.7e-4,
                                      .gyro_bias_walk = 2e-5,
                                      .accel_noise = 2e-3,
                                      .accel_bias_walk = 3e-3};

class RecordedFlight;

/// All that determines a simulated recording.
struct Scenario {
  std::string name = "scenario";
  std::uint64_t seed = 1;  ///< Picks the scene and all noise.
  double duration = 30;    ///< s
  double frame_rate = 20;  ///< Hz
  CameraOutput output = CameraOutput::measurements;
  FlightPlan flight;
  /// If given, its motion and its IMU samples replace `flight` and the simulated IMU.
  std::shared_ptr<const RecordedFlight> recorded;
  Rig rig{{default_camera()}, kDefaultImu};
  /// Each axis's bias at the start is drawn with this standard deviation.
  double gyro_bias_sigma = 0.005;   ///< rad/s
  double accel_bias_sigma = 0.05;   ///< m/s²
  int landmark_count = 1000;        ///< In the whole scene; about a tenth are in view.
  double pixel_noise = 1;           ///< Of a measurement, in pixels on each axis.
  double image_noise = 1.5;         ///< In grey levels.
  std::vector<Fault> faults;        ///< They become part of the recording.
  Setting setting = Setting::hall;  ///< A street needs the flight's shape to be `block`.
  bool traffic = true;              ///< Of a street.
  GroundPlan ground;
  /// Of those sensors that the rig has, in Hz.
  double barometer_rate = 5;
  double range_rate = 5;
  double attitude_rate = 30;
};

}  // namespace slamscope
