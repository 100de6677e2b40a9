#pragma once

#include "core/estimators/ekf/departure.h"
#include "core/filtering/health.h"
#include "core/filtering/runaway.h"
#include "core/model/estimator.h"

namespace slamscope {

/// The life of a MonoFilter: starts it, watches it, and starts it again when it is lost.
class MonoSlam final : public Estimator {
 public:
  MonoSlam(const EstimatorSetup& setup, const MonoOptions& defaults);

  std::unique_ptr<Estimator> clone() const override { return std::make_unique<MonoSlam>(*this); }
  void configure(const ParameterValues& values) override;
  FrameReport step(const Frame& frame) override;
  std::size_t bytes() const override;
  StateView inspect() const override;

 private:
  bool inertial() const { return rig_.imu && options_.motion.use_imu; }
  std::optional<Start> find_start(const Frame& frame);
  /// Replaces the filter, and returns its report on the last of the start's frames.
  FrameReport begin(Start start);
  /// One frame of the running filter, under watch.
  FrameReport follow(const Frame& frame);
  void drop_filter();
  void explain_wait(FrameReport& report);

  Rig rig_;
  MonoOptions options_;
  std::optional<VehicleState> true_start_;

  StartUp start_up_;
  std::optional<MonoFilter> filter_;
  std::optional<Departure> departure_;
  HealthMonitor health_;
  RunawayMonitor runaway_;
  MapKeeper map_;           ///< The map while there is no filter.
  PoseEstimate last_pose_;  ///< Where the next start continues from.
  bool has_started_ = false;
  std::optional<Nanoseconds> waiting_since_;
  std::string_view reported_obstacle_;
};

}  // namespace slamscope
