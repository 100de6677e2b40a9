#include "core/estimators/imu/imu.h"

#include <algorithm>

#include "core/filtering/initialisers/initial_state.h"
#include "core/filtering/predictors/inertial_predictor.h"
#include "core/filtering/reports/stage_recorder.h"
#include "core/filtering/reports/vehicle_report.h"
#include "core/filtering/state/covariance.h"

namespace slamscope {
namespace {

/// The samples that the start is taken from.
constexpr Nanoseconds kAlignment = kSecond / 2;

struct ImuOptions {
  InertialOptions imu;
  bool from_truth = false;

  void declare(ParameterBinder& bind) {
    imu.declare(bind);
    declare_from_truth(bind, from_truth);
  }
};

class DeadReckoning final : public Estimator {
 public:
  explicit DeadReckoning(const EstimatorSetup& setup)
      : options_(with_values(ImuOptions{}, setup.values)),
        predictor_(*setup.rig.imu),
        true_start_(setup.true_start) {}

  std::unique_ptr<Estimator> clone() const override {
    return std::make_unique<DeadReckoning>(*this);
  }
  void configure(const ParameterValues& values) override {
    options_ = with_values(options_, values);
  }
  std::size_t bytes() const override {
    return sizeof(*this) + sizeof(InertialMatrix) + alignment_.size() * sizeof(ImuSample);
  }

  StateView inspect() const override {
    if (!vehicle_) return {};
    return {vehicle_blocks(*vehicle_), covariance_.matrix()};
  }

  FrameReport step(const Frame& frame) override {
    FrameReport report{.frame = frame.index, .time = frame.time};
    StageClock clock(report.timings);

    if (vehicle_) {
      predict(frame, report);
    } else {
      try_to_start(frame, report);
    }
    time_ = frame.time;
    clock.finish("predict");

    if (vehicle_) {
      report.state = TrackingState::coasting;
      report_vehicle(*vehicle_, covariance_.matrix(), report);
    }
    return report;
  }

 private:
  void predict(const Frame& frame, FrameReport& report) {
    StageRecorder stages(belief_of(*vehicle_, covariance_.matrix()));
    const Transition step =
        predictor_.predict(*vehicle_, frame.imu, time_, frame.time, options_.imu);
    covariance_.propagate(step.jacobian, step.noise);
    stages.predicted(stage::kByImu, belief_of(*vehicle_, covariance_.matrix()),
                     to_seconds(frame.time - time_));
    stages.count_imu(frame.imu, time_, frame.time);
    stages.skip_from(FrameStage::associate,
                     "Dead reckoning only predicts. Nothing is measured, so nothing is corrected.");
    std::move(stages).add_to(report);
  }

  void try_to_start(const Frame& frame, FrameReport& report) {
    const auto begin = [&](const InitialState& state, Event event) {
      vehicle_ = state.vehicle;
      covariance_ = Covariance(state.covariance);
      alignment_ = {};
      report.events.push_back(std::move(event));
    };
    if (true_start_) {
      begin(
          state_from_truth(*true_start_, options_.imu.noise),
          {Severity::warning, "Started from the truth", "The first state is the ground truth's."});
      return;
    }
    for (const ImuSample& sample : frame.imu) {
      if (alignment_.empty() || sample.time > alignment_.back().time) alignment_.push_back(sample);
    }
    if (alignment_.empty() || frame.time - alignment_.front().time < kAlignment) return;
    begin(state_at_rest(imu_steps(alignment_, alignment_.front().time,
                                  std::min(frame.time, alignment_.back().time)),
                        {}, options_.imu.noise),
          {Severity::info, "Started as if at rest",
           "An IMU alone cannot tell its velocity, nor a steady turn from its bias."});
  }

  ImuOptions options_;
  InertialPredictor predictor_;
  std::optional<VehicleState> true_start_;
  std::vector<ImuSample> alignment_;
  std::optional<Vehicle> vehicle_;
  Covariance covariance_;
  Nanoseconds time_ = 0;
};

}  // namespace

EstimatorInfo imu_info() {
  return {
      .name = "imu",
      .summary = "Dead reckoning from the IMU alone, as a baseline",
      .needs = {.imu = true},
      .parameters = parameters_of(ImuOptions{}),
      .make = [](const EstimatorSetup& setup) { return std::make_unique<DeadReckoning>(setup); }};
}

}  // namespace slamscope
