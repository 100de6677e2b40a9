#pragma once

#include "core/estimators/ekf/map_keeper.h"
#include "core/estimators/ekf/recovery.h"
#include "core/estimators/ekf/track_noise.h"

namespace slamscope {

class StageRecorder;
struct Belief;

/// IMU-monocular SLAM from a given initial state: the loop of Kobzili and others' figure 2.
class MonoFilter {
 public:
  /// `time` is that of the initial state, and of the first frame.
  MonoFilter(const Rig& rig, const InitialState& initial, Nanoseconds time, MapKeeper map);

  FrameReport step(const Frame& frame, const MonoOptions& options);
  /// Moves the landmarks whose depth is a guess to this one.
  void guess_depth(double depth);

  const SlamState& state() const { return state_; }
  SlamState& state() { return state_; }
  const MapKeeper& map() const { return map_; }
  std::size_t bytes() const;

 private:
  Belief belief() const;
  void predict(const Frame& frame, const MonoOptions& options, StageRecorder& stages);
  bool hold_if_still(const Frame& frame, const MonoOptions& options);
  /// Predicts, associates and gates the measurements, and lays the boundary layer around them.
  std::vector<Sighting> observe(const MapFrame& frame, const MonoOptions& options) const;
  void follow_calibration();
  void distrust(double pixels);
  void judge_tracks(const std::vector<Sighting>& sightings, const MapFrame& frame, double seconds,
                    const MonoOptions& options, FrameReport& report);

  Se3 stated_mounting_;
  MountedCamera camera_;  ///< As calibrated by now.
  SlamState state_;
  Nanoseconds time_;
  MapKeeper map_;
  InertialPredictor imu_;
  Recovery recovery_;
  StillnessDetector stillness_;
  TrackNoise track_noise_;
};

}  // namespace slamscope
