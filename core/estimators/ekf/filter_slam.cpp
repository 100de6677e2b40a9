#include "core/estimators/ekf/filter_slam.h"

#include "core/filtering/reports/landmark_report.h"
#include "core/filtering/reports/vehicle_report.h"

namespace slamscope {
namespace {

constexpr Series kLandmarksInState{"landmarks", "Map size", "in the state", "landmarks"};
constexpr Series kDormant{"dormant_landmarks", "Map size", "dormant", "landmarks"};
constexpr Series kSceneDepth{"scene_depth", "Scene depth", "median", "m"};
constexpr Series kTimeShift{"time_shift", "Time shift", "found", "ms"};
constexpr std::array kTurn{Series{"camera_turn_x", "Camera turn", "x", "°"},
                           Series{"camera_turn_y", "Camera turn", "y", "°"},
                           Series{"camera_turn_z", "Camera turn", "z", "°"}};
constexpr std::array kLens{Series{"lens_focal", "Error of the lens", "focal length", "px"},
                           Series{"lens_radial_1", "Error of the lens", "radial, r³", "px"},
                           Series{"lens_radial_2", "Error of the lens", "radial, r⁵", "px"},
                           Series{"lens_radial_3", "Error of the lens", "radial, r⁷", "px"},
                           Series{"lens_centre_x", "Error of the lens", "centre x", "px"},
                           Series{"lens_centre_y", "Error of the lens", "centre y", "px"}};

/// Without an IMU: how fast the scene may be passing at the start, in its depths a second.
constexpr double kFirstSpeedSigma = 0.25;

void report_calibration(const SelfCalibration& calibration, bool inertial, FrameReport& report) {
  for (int k = 0; k < kLensErrors; ++k)
    report.series.push_back({&kLens.at(k), calibration.lenses.front()[k]});
  if (!inertial) return;
  report.series.push_back({&kTimeShift, 1000 * calibration.time_shift});
  const Vec3 turn = calibration.turn.log();
  for (int axis = 0; axis < 3; ++axis)
    report.series.push_back({&kTurn.at(axis), turn[axis] / kDegree});
}

}  // namespace

FilterSlam::FilterSlam(const EstimatorSetup& setup, const FilterOptions& defaults)
    : options_(with_values(defaults, setup.values)),
      rig_(setup.rig),
      true_start_(setup.true_start),
      map_(options_.map.initial_depth),
      last_pose_{inertial() ? Se3{} : upright(rig_.cameras.front())} {
  rig_.cameras.resize(options_.cameras_of(rig_));
}

void FilterSlam::configure(const ParameterValues& values) {
  options_ = with_values(options_, values);
}

FrameReport FilterSlam::step(const Frame& frame) {
  FrameReport report{.frame = frame.index,
                     .time = frame.time,
                     .state = has_started_ ? TrackingState::lost : TrackingState::starting};
  if (filter_) report = follow(frame);

  if (!has_started_ || (options_.restart && (!filter_ || health_.lost()))) {
    std::vector<StageTime> timings = std::move(report.timings);
    StageClock clock(timings);
    if (std::optional<Start> start = find_start(frame)) {
      std::vector<Event> events = std::move(report.events);
      events.push_back(start->event);
      report = begin(*std::move(start));
      report.events = std::move(events);
    }
    clock.finish("initialise");
    report.timings = std::move(timings);
  } else {
    initialiser_ = {};
    stereo_initialiser_ = {};
  }

  report.metric = inertial() || stereo();
  if (!filter_) {
    explain_wait(report);
    for (const Track& track : frame.features->tracks) report.candidates.push_back(track.pixel);
    return report;
  }
  const FilterState& state = filter_->state();
  report_vehicle(state.vehicle(), state.covariance().matrix(), report);
  report.series.push_back({&kLandmarksInState, static_cast<double>(state.landmarks().size())});
  if (options_.map.partial_update)
    report.series.push_back({&kDormant, static_cast<double>(filter_->map().dormant_count())});
  report.series.push_back({&kSceneDepth, filter_->map().scene_depth()});
  if (state.calibration()) report_calibration(*state.calibration(), inertial(), report);
  if (inertial() && !health_.lost()) {
    if (auto event =
            runaway_.review(frame.time, state.vehicle().velocity, filter_->map().scene_depth()))
      report.events.push_back(*std::move(event));
  }
  last_pose_ = *report.pose;
  return report;
}

FrameReport FilterSlam::follow(const Frame& frame) {
  FrameReport report = filter_->step(frame, options_);
  if (take_off_) {
    if (take_off_->revise(frame, options_, *filter_, report)) health_ = {};
    if (take_off_->is_over()) take_off_.reset();
  }
  health_.review(report, inertial());
  if (filter_->state().is_finite()) return report;
  drop_filter();
  return {.frame = frame.index,
          .time = frame.time,
          .state = TrackingState::lost,
          .events = {
              {Severity::failure, "Diverged", "The state or its covariance is no longer finite."}}};
}

std::optional<Start> FilterSlam::find_start(const Frame& frame) {
  const double depth = (filter_ ? filter_->map() : map_).scene_depth();
  if (true_start_) {
    return Start{.state = inertial() ? state_from_truth(*true_start_, options_.imu.noise)
                                     : kinematic_state(*true_start_, kFirstSpeedSigma * depth),
                 .frames = {frame},
                 .event = {Severity::warning, "Started from the truth",
                           "The first state is the ground truth's."}};
  }
  if (stereo()) {
    return stereo_initialiser_.step(frame, last_pose_.world_from_body, rig_.cameras,
                                    inertial() ? std::optional(options_.imu.noise) : std::nullopt);
  }
  if (inertial()) {
    return initialiser_.step(frame, last_pose_.world_from_body, options_.initialiser,
                             {rig_.cameras.front(), options_.imu.noise, options_.update.pixel_sigma,
                              options_.map.initial_depth, *rig_.imu});
  }
  if (frame.features->tracks.empty()) return std::nullopt;
  return Start{
      .state = kinematic_state({last_pose_.world_from_body}, kFirstSpeedSigma * depth),
      .frames = {frame},
      .event = {Severity::info, "Started up to scale",
                "Without an IMU, the assumed depth of the scene sets the unit of length."}};
}

FrameReport FilterSlam::begin(Start start) {
  drop_filter();
  runaway_ = {};
  map_.adopt(std::move(start.candidates));
  if (start.scene_depth && !map_.knows_scene_depth()) map_.guess_scene_depth(*start.scene_depth);
  filter_.emplace(rig_, start.state, start.frames.front().time, map_);
  if (options_.calibration.enabled)
    filter_->state().add_calibration(options_.calibration, rig_.cameras);
  filter_->preview(start.frames);
  FrameReport report;
  // The initialiser has just found that the IMU fits these frames.
  FilterOptions trusting = options_;
  trusting.recovery.enabled = false;
  for (const Frame& frame : start.frames) report = filter_->step(frame, trusting);
  if (report.state == TrackingState::coasting) report.state = TrackingState::tracking;
  adopt_scale(filter_->state(), start);

  const Mat6 before = last_pose_.covariance.value_or(start.state.covariance.topLeftCorner<6, 6>());
  filter_->state().fix_gauge(before.block<3, 3>(kPosition, kPosition).trace() / 3,
                             before(kOrientation + 2, kOrientation + 2));
  if (options_.revise_take_off && inertial() && !stereo() && !filter_->map().knows_scene_depth())
    take_off_.emplace(*filter_);
  has_started_ = true;
  true_start_.reset();
  initialiser_ = {};
  stereo_initialiser_ = {};
  health_ = {};
  waiting_since_.reset();
  reported_obstacle_ = {};
  return report;
}

void FilterSlam::drop_filter() {
  if (!filter_) return;
  map_ = filter_->map();
  map_.settle_all(filter_->state().is_finite() ? &filter_->state() : nullptr);
  filter_.reset();
  take_off_.reset();
}

void FilterSlam::explain_wait(FrameReport& report) {
  if (!waiting_since_) waiting_since_ = report.time;
  const bool overdue =
      to_seconds(report.time - *waiting_since_) > options_.initialiser.max_seconds + 0.5;
  const std::string_view obstacle =
      stereo() ? stereo_initialiser_.obstacle() : initialiser_.obstacle();
  if (!overdue || obstacle.empty() || obstacle == reported_obstacle_) return;
  reported_obstacle_ = obstacle;
  report.events.push_back({Severity::warning, "Cannot start", std::string(reported_obstacle_)});
}

std::size_t FilterSlam::bytes() const {
  return sizeof(*this) + initialiser_.bytes() + stereo_initialiser_.bytes() + map_.bytes() +
         (filter_ ? filter_->bytes() : 0) + (take_off_ ? take_off_->bytes() : 0);
}

StateView FilterSlam::inspect() const { return filter_ ? view_of(filter_->state()) : StateView{}; }

}  // namespace slamscope
