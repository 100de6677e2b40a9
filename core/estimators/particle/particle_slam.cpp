#include "core/estimators/particle/particle_slam.h"

#include "core/estimators/mapping_front_end.h"
#include "core/estimators/parameter_lists.h"
#include "core/estimators/particle/first_rest.h"
#include "core/estimators/particle/particle_filter.h"
#include "core/filtering/reports/health.h"

namespace slamscope {
namespace {
/// Starts a ParticleFilter, and watches it.
class ParticleSlam final : public Estimator {
 public:
  explicit ParticleSlam(const EstimatorSetup& setup)
      : setup_{setup.rig, {}, setup.seed, setup.true_start, setup.threads},
        options_(with_values(ParticleOptions{}, setup.values)) {}

  std::unique_ptr<Estimator> clone() const override {
    return std::make_unique<ParticleSlam>(*this);
  }
  void configure(const ParameterValues& values) override {
    options_ = with_values(options_, values);
  }
  std::size_t bytes() const override {
    return sizeof(*this) + initialiser_.bytes() + (filter_ ? filter_->bytes() : 0);
  }
  StateView inspect() const override { return filter_ ? filter_->inspect() : StateView{}; }

  RunOutcome revise(RunOutcome reported) const override {
    if (!filter_) return reported;
    reported.map = {};
    reported.map.store(filter_->best_map());
    return reported;
  }

  FrameReport step(const Frame& frame) override {
    if (options_.use_barometer && (!filter_ || rest_)) {
      for (const ScalarSample& sample : frame.aiding.altitude)
        altitude_ += (sample.value - altitude_) / ++altitudes_;
    }

    if (!frame.aiding.range.empty()) range_ = frame.aiding.range.back().value;
    FrameReport report;
    if (!filter_) {
      report = start(frame);
    } else if (rest_ && !rest_->lasts(frame)) {
      report = catch_up(rest_->state(options_.imu), rest_->frames(), /*at_rest=*/false);
      rest_.reset();
    } else {
      report = filter_->step(frame, options_, rest_.has_value());
    }
    if (filter_) health_.review(report, /*inertial=*/true);
    return report;
  }

 private:
  FrameReport start(const Frame& frame) {
    if (setup_.true_start)
      return catch_up(state_from_truth(*setup_.true_start, options_.imu), std::array{frame}, false);
    const std::optional<Start> found =
        initialiser_.step(frame, {}, options_.initialiser,
                          {setup_.rig.cameras.front(), options_.imu, options_.update.pixel_sigma,
                           options_.initial_depth});
    if (!found) return {.frame = frame.index, .time = frame.time};
    initialiser_ = {};
    if (found->state.vehicle.velocity.isZero(0)) {
      rest_.emplace(*found);
      for (const Frame& earlier : found->frames) rest_->lasts(earlier);
    }
    FrameReport report = catch_up(found->state, found->frames, rest_.has_value());
    report.events.insert(report.events.begin(), found->event);
    return report;
  }

  /// Begins anew at the first of `frames`, and returns the report on the last, with all events.
  template <typename Frames>
  FrameReport catch_up(InitialState initial, const Frames& frames, bool at_rest) {
    if (!setup_.true_start) fit_to_sensors(initial.vehicle, frames.front());
    const bool again = filter_.has_value();
    filter_.emplace(setup_.rig, initial, frames.front().time, Random(setup_.seed), setup_.threads);
    if (range_) filter_->assume_range(*range_);
    FrameReport report;
    std::vector<Event> events;
    for (const Frame& frame : frames) {
      report = filter_->step(frame, options_, at_rest);
      if (!again) events.insert(events.end(), report.events.begin(), report.events.end());
    }
    report.events = std::move(events);
    return report;
  }

  /// The initialiser has taken a bias across gravity for tilt, which a measured attitude tells
  /// apart.
  void fit_to_sensors(Vehicle& vehicle, const Frame& frame) const {
    Se3& pose = vehicle.world_from_body;
    if (altitudes_ > 0) pose.translation.z() = altitude_;
    const auto attitude =
        options_.use_attitude ? frame.aiding.attitude_at(frame.time) : std::nullopt;
    if (!attitude) return;
    const Vec3 up = kGravity * Vec3::UnitZ();
    vehicle.accel_bias += pose.rotation.inverse() * up - attitude->inverse() * up;
    vehicle.velocity = *attitude * (pose.rotation.inverse() * vehicle.velocity);
    pose.rotation = *attitude;
  }

  EstimatorSetup setup_;
  ParticleOptions options_;
  Initialiser initialiser_;
  std::optional<FirstRest> rest_;
  std::optional<ParticleFilter> filter_;
  HealthMonitor health_;
  double altitude_ = 0;  ///< The mean of the barometer's readings before the vehicle moves.
  int altitudes_ = 0;
  std::optional<double> range_;
};

}  // namespace

EstimatorInfo particle_info() {
  EstimatorInfo info{
      .name = "particle",
      .summary =
          "A Rao-Blackwellised particle filter with a homography proposal, for a camera that looks "
          "down",
      .needs = {.cameras = 1, .imu = true},
      .parameters = parameters_of(ParticleOptions{}),
      .presets = {{"paper",
                   "As published: the camera and the IMU alone, matching by descriptor, and loops "
                   "closed by the weights alone.",
                   {{"association", "descriptor"},
                    {"particle.barometer", false},
                    {"particle.range", false},
                    {"particle.attitude", false},
                    {"particle.loop_proposal", false}}}},
      .front_end = describing_front_end(),
      .make = [](const EstimatorSetup& setup) { return std::make_unique<ParticleSlam>(setup); }};
  add_missing(info.parameters, info.front_end->parameters);
  // A particle's landmarks are independent, so there is no joint error to have a form.
  std::erase_if(info.parameters,
                [](const Parameter& parameter) { return parameter.key == "filter.error"; });
  return info;
}

}  // namespace slamscope
