#pragma once

#include "core/estimators/gimbal/gimbal_map.h"
#include "core/filtering/local_filter.h"
#include "core/filtering/reports/health.h"
#include "core/model/random.h"

namespace slamscope {

class StageRecorder;
struct Belief;

/// Position and velocity from a camera whose attitude is measured (Munguía and others, eqs. 14 to
/// 20). The attitude's error is in the state for one frame at a time, since all points share it.
class GimbalFilter final : public LocalFilter {
 public:
  explicit GimbalFilter(const EstimatorSetup& setup);

  std::unique_ptr<LocalFilter> copy() const override {
    return std::make_unique<GimbalFilter>(*this);
  }
  void configure(const ParameterValues& values) override {
    options_ = with_values(options_, values);
  }
  FrameReport step(const Frame& frame) override;
  std::size_t bytes() const override;
  StateView inspect() const override;
  std::optional<VehicleState> vehicle() const override {
    return state_ ? std::optional<VehicleState>(state_->vehicle()) : std::nullopt;
  }

  bool takes_map_points() const override { return true; }
  void set_map_points(const FixedPoints& points) override { anchors_ = points; }

 private:
  /// Waits for an attitude and, up to a second, for the first height.
  bool start(const Frame& frame);
  Belief belief() const;
  void predict(const Frame& frame, FrameReport& report, StageRecorder& stages);
  void measure_height(const Frame& frame);
  /// Takes out the matches that disagree with most of the others on the pose.
  void keep_consensus(GimbalObservations& observations, const Features& features);
  void record_matching(StageRecorder& stages, const GimbalObservations& observations,
                       const Features& features) const;
  std::optional<InnovationTest> correct(GimbalObservations& observations);

  Rig rig_;
  GimbalOptions options_;
  Random random_;
  std::optional<VehicleState> true_start_;

  std::optional<FilterState> state_;
  Nanoseconds time_ = 0;
  std::optional<Nanoseconds> waiting_since_;
  double first_altitude_ = 0;  ///< The mean of `altitudes_` readings.
  int altitudes_ = 0;
  std::optional<double> first_range_;
  bool has_attitude_ = true;
  Ground ground_;
  GimbalMap map_;
  FixedPoints anchors_;
  HealthMonitor health_;
};

}  // namespace slamscope
