#pragma once

#include "core/estimators/ekf/options.h"
#include "core/filtering/map_policy/map_keeper.h"
#include "core/filtering/measurements/track_noise.h"
#include "core/filtering/measurements/zero_velocity.h"
#include "core/filtering/predictors/correction_power.h"

namespace slamscope {

class StepLog;

/// SLAM with one camera or two, from a given initial state: the loop of Kobzili and others'
/// figure 2.
class SlamFilter {
 public:
  /// `time` is that of the initial state, and of the first frame.
  SlamFilter(const Rig& rig, const InitialState& initial, Nanoseconds time, MapKeeper map);

  FrameReport step(const Frame& frame, const FilterOptions& options);
  /// Lets it know the vibration before it steps through these frames.
  void preview(std::span<const Frame> frames);
  /// Moves the landmarks whose depth is a guess to this one.
  void guess_depth(double depth);

  const FilterState& state() const { return state_; }
  FilterState& state() { return state_; }
  const MapKeeper& map() const { return map_; }
  std::size_t bytes() const;

 private:
  CameraFrame camera_frame(const Frame& frame, const FilterOptions& options) const;
  void predict(const Frame& frame, const CameraFrame& view, const FilterOptions& options,
               StepLog& log);
  /// The zero-velocity update. Says whether there was one.
  bool hold_if_still(const Frame& frame, const FilterOptions& options);
  /// Predicts, associates and gates the measurements, and lays the boundary layer around them.
  std::vector<LandmarkObservation> observe(const CameraFrame& frame,
                                           const FilterOptions& options) const;
  /// The same, once more with a wider covariance if most of them miss the prediction.
  std::vector<LandmarkObservation> associate(const CameraFrame& frame, const FilterOptions& options,
                                             StepLog& log);
  void correct(std::vector<LandmarkObservation>& observations, const CameraFrame& frame,
               const FilterOptions& options, StepLog& log);
  /// The multi-state constraints of the tracks that are no landmarks.
  void constrain_clones(CameraFrame frame, const FilterOptions& options, StepLog& log);
  void learn_from_corrections(const FilterOptions& options, StepLog& log);
  void follow_calibration();
  void distrust(double pixels);
  double focal_length() const { return cameras_.front().intrinsics.focal_length.mean(); }

  std::vector<MountedCamera> stated_cameras_;
  std::vector<MountedCamera> cameras_;  ///< As calibrated by now.
  FilterState state_;
  Nanoseconds time_;
  double seconds_ = 0;  ///< Since the frame before.
  MapKeeper map_;
  SlidingWindow window_;
  InertialPredictor imu_;
  CorrectionPower corrections_;
  Recovery recovery_;
  RestDetector rest_;
  TrackNoise track_noise_;
  LearntFactor shared_noise_{3, 8};  ///< Of the errors that all tracks share.
};

}  // namespace slamscope
