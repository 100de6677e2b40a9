#include "core/estimators/fusion/pose_fusion.h"

#include <fmt/core.h>

#include "core/estimators/fusion/replay.h"

namespace slamscope {
namespace {

constexpr std::size_t kRecentPoses = 60;
/// The stretch over which rest is judged.
constexpr double kRestSeconds = 1;
/// Less is taken for drift, which the filter follows by itself.
constexpr double kLeastScaleChange = 0.15;

std::string in_words(const PoseMisfit& misfit) {
  return fmt::format("{:.2f} m and {:.1f}°", misfit.error.segment<3>(kPositionRows).norm(),
                     misfit.error.segment<3>(kAttitudeRows).norm() / kDegree);
}

}  // namespace

void PoseFusion::predict(std::span<const ImuStep> steps, const ImuModel& imu) {
  imu_ = imu;
  if (filter_ && !steps.empty()) filter_->predict(steps, imu);
  window_.add(steps);
}

std::optional<PoseCorrection> PoseFusion::take(const StampedPose& pose,
                                               std::vector<Event>& events) {
  if (is_frozen(pose)) return std::nullopt;
  if (!last_pose_) {
    // What came before were attitudes alone.
    leave_rest();
    window_.clear();
  }
  const std::optional<PoseFilter> before = filter_;
  std::optional<PoseCorrection> correction;
  if (filter_ && filter_->link() && admit(pose, events)) {
    correction = filter_->correct(pose.world_from_body, noise_, options_);
    if (correction) {
      remember(pose);
    } else {
      events.push_back({Severity::failure, "Filter broke down",
                        "Its covariance is no longer positive, so it starts again."});
      expect_new_world();
      filter_.reset();
      return std::nullopt;
    }
  }
  if (last_pose_) {
    // A gap must not pass for the usual interval.
    const double interval = to_seconds(pose.time - last_pose_->time);
    interval_ =
        interval_ == 0 ? interval : std::lerp(interval_, std::min(interval, 3 * interval_), 0.2);
  }
  last_pose_ = pose;
  if (silent_ || joined()) still_ = false;
  jump_announced_ = silent_ = false;

  if (!joined() || checks_scale_) {
    window_.add(pose, before);
    if (!joined()) rest(events);
    search(events);
  }
  return correction;
}

void PoseFusion::take_attitude(Nanoseconds time, const So3& attitude, std::vector<Event>& events) {
  if (last_pose_) return;
  window_.add({time, {attitude}}, filter_);
  // A slow start shows no parallax either, so this takes a longer rest than poses do.
  if (filter_ || seconds_of(window_.entries()) >= kRestSeconds) rest(events);
  tell({Unobservable::Kind::no_parallax,
        "The source has seen no parallax, as at rest, in a pure rotation, or far from the scene."},
       events);
}

void PoseFusion::expect_new_world() {
  if (filter_) filter_->unlink();
  doubt_.reset();
  end_search();
}

TrackingState PoseFusion::conclude(Nanoseconds time, std::vector<Event>& events) {
  if (last_pose_ && !silent_ && time - last_pose_->time > patience()) {
    silent_ = true;
    events.push_back({Severity::warning, "Vision lost",
                      fmt::format("The source has given no new pose for {:.2f} s{}.",
                                  to_seconds(time - last_pose_->time),
                                  filter_ ? ", so the IMU goes on alone" : "")});
  }
  if (!filter_) return TrackingState::starting;
  if (silent_) return TrackingState::coasting;
  if (joined()) return TrackingState::tracking;
  return still_ ? TrackingState::still : TrackingState::coasting;
}

std::size_t PoseFusion::bytes() const {
  return sizeof(Mat<kFusionSize, kFusionSize>) + recent_.size() * sizeof(StampedPose) +
         window_.bytes();
}

bool PoseFusion::is_frozen(const StampedPose& pose) const {
  // Some systems repeat their last pose while they are lost.
  constexpr double kMoving = 0.1;  // m/s
  if (!filter_ || !last_pose_ || filter_->vehicle().velocity.norm() < kMoving) return false;
  const Se3& last = last_pose_->world_from_body;
  return last.translation == pose.world_from_body.translation &&
         last.rotation.quaternion().coeffs() == pose.world_from_body.rotation.quaternion().coeffs();
}

Nanoseconds PoseFusion::patience() const {
  return interval_ == 0 ? 2 * kSecond : std::max(150 * kMillisecond, from_seconds(3 * interval_));
}

bool PoseFusion::leaps_from(const Vec6& earlier, const PoseMisfit& misfit) const {
  return PoseMisfit{misfit.error - earlier, 2 * misfit.covariance}.distance() > options_.gate_sigma;
}

bool PoseFusion::could_be_drift(const PoseMisfit& misfit, double metres) const {
  constexpr double kShareOfTheWay = 0.05;
  constexpr double kMostTurn = 10 * kDegree;
  const auto within = [&](int rows, double size) {
    return misfit.error.segment<3>(rows).norm() < size ||
           misfit.distance(rows) < 3 * options_.gate_sigma;
  };
  return within(kAttitudeRows, kMostTurn) &&
         within(kPositionRows, kShareOfTheWay * filter_->travelled() + metres);
}

bool PoseFusion::admit(const StampedPose& pose, std::vector<Event>& events) {
  const PoseMisfit misfit = filter_->compare(pose.world_from_body, noise_);
  if (silent_ || doubt_) return admit_returning(pose, misfit, events);
  if (!options_.gate_enabled) return true;
  if (jump_announced_) {
    // A loop that joins two maps can change the world altogether.
    if (could_be_drift(misfit)) {
      follow_jump(pose, misfit, events);
    } else {
      begin_doubt(Doubt::after_leap, misfit, events);
    }
    return false;
  }
  // An error that has crept up is the prediction's, and rejecting the pose would only add to it.
  if (misfit.distance() > options_.gate_sigma && leaps_from(filter_->last_error(), misfit)) {
    reject(pose, misfit, events);
    return false;
  }
  return true;
}

bool PoseFusion::admit_returning(const StampedPose& pose, const PoseMisfit& misfit,
                                 std::vector<Event>& events) {
  // After a gap the prediction may be worse than it thinks, which must not lock the source out.
  constexpr double kUnknownAcceleration = 1;  // m/s²
  const double seconds = to_seconds(pose.time - recent_.back().time);
  const bool lenient = silent_ || doubt_ == Doubt::after_gap;
  const double slack = silent_ && !doubt_ ? kUnknownAcceleration * square(seconds) / 2 : 0;
  if (options_.gate_enabled &&
      !(lenient ? could_be_drift(misfit, slack) : misfit.distance() < options_.gate_sigma)) {
    if (!doubt_) begin_doubt(Doubt::after_gap, misfit, events);
    return false;
  }
  filter_->make_room(misfit, seconds);
  doubt_.reset();
  end_search();
  checks_scale_ = options_.gate_enabled;
  checks_origin_ = checks_scale_ && !could_be_drift(misfit);
  events.push_back(
      {Severity::info, "Vision is back",
       fmt::format("After {:.1f} s the source is back in its old world, {} from the prediction.",
                   seconds, in_words(misfit))});
  return true;
}

void PoseFusion::reject(const StampedPose& pose, const PoseMisfit& misfit,
                        std::vector<Event>& events) {
  constexpr int kFewest = 3;
  constexpr Nanoseconds kShortest = 100 * kMillisecond;
  constexpr Nanoseconds kLongest = 500 * kMillisecond;
  Rejections& run = rejections_;
  if (run.count++ == 0) run.since = pose.time;
  run.alike = run.alike > 0 && !leaps_from(run.error, misfit) ? run.alike + 1 : 1;
  run.error = misfit.error;

  const Nanoseconds lasted = pose.time - run.since;
  const bool settled = run.alike >= kFewest && lasted >= kShortest;
  if (settled && could_be_drift(misfit)) {
    follow_jump(pose, misfit, events);
  } else if (settled || (run.count >= kFewest && lasted >= kLongest)) {
    begin_doubt(Doubt::after_leap, misfit, events);
  }
}

void PoseFusion::follow_jump(const StampedPose& pose, const PoseMisfit& misfit,
                             std::vector<Event>& events) {
  filter_->jump_to(pose.world_from_body, noise_);
  rejections_ = {};
  checks_scale_ = true;
  events.push_back(
      {Severity::info, "Source jumped",
       fmt::format("Its poses moved by {}, as at a loop closure, and the estimate follows.",
                   in_words(misfit))});
}

void PoseFusion::begin_doubt(Doubt doubt, const PoseMisfit& misfit, std::vector<Event>& events) {
  doubt_ = doubt;
  rejections_ = {};
  events.push_back({Severity::warning, "Source left its world",
                    fmt::format("Its poses are {} from the prediction. The IMU goes on alone until "
                                "they return, or their new origin and scale are found.",
                                in_words(misfit))});
}

void PoseFusion::remember(const StampedPose& pose) {
  rejections_ = {};
  recent_.push_back(pose);
  if (recent_.size() > kRecentPoses) recent_.erase(recent_.begin(), recent_.end() - kRecentPoses);
  noise_ = metric_noise(jitter_of(recent_), filter_->link()->scale, options_);
}

void PoseFusion::rest(std::vector<Event>& events) {
  const PoseSpan latest = last_seconds(window_.entries(), kRestSeconds);
  if (seconds_of(latest) < kLevellingSeconds || !stays_in_place(latest)) {
    leave_rest();
    return;
  }
  if (!filter_) {
    PoseFilter start = filter_from(align_at_rest(latest, {lever_, imu_, options_.imu}),
                                   *latest.front(), lever_, options_);
    start.hold_still();
    coast_through(latest, std::move(start));
    events.push_back(
        {Severity::info, "Started at rest",
         "The camera stays in place, which gives gravity and velocity but no scale yet."});
  }
  still_ = filter_->hold_still();
  if (options_.start == ScaleStart::ratio) window_.keep_last(kRestSeconds);
}

void PoseFusion::leave_rest() {
  // The motion began before it showed, and holding still through that has passed it off as a tilt.
  const PoseSpan latest = last_seconds(window_.entries(), kRestSeconds);
  if (still_ && !latest.empty() && latest.front()->filter)
    coast_through(latest, *latest.front()->filter);
  still_ = false;
}

void PoseFusion::coast_through(PoseSpan span, PoseFilter filter) {
  PoseWindow window;
  for (const auto& entry : span) {
    if (!window.empty()) filter.predict(entry->steps, imu_);
    window.add(entry->steps);
    window.add(entry->pose, filter);
  }
  filter.predict(window_.steps_since_last(), imu_);
  window.add(window_.steps_since_last());
  filter_ = std::move(filter);
  window_ = std::move(window);
}

void PoseFusion::search(std::vector<Event>& events) {
  const PoseSpan whole = window_.entries();
  const double seconds = seconds_of(whole);
  const Nanoseconds time = whole.back()->pose.time;
  if (time < next_attempt_) return;
  next_attempt_ = time + from_seconds(seconds / 16);

  const bool by_ratio = options_.start == ScaleStart::ratio;
  std::optional<Unobservable> failure;
  // The later parts too, in case the window begins with poses that are wrong.
  for (const double share : {1.0, 0.5, 0.25}) {
    const PoseSpan span = last_seconds(whole, share * seconds);
    const AlignmentSetup setup{lever_, imu_, options_.imu, options_.start_sigma / 100, share == 1};
    AlignmentResult result =
        by_ratio ? align_by_ratio(span, setup) : align_by_least_squares(span, setup);
    if (const auto* alignment = std::get_if<InertialAlignment>(&result)) {
      adopt(span, *alignment, setup, events);
      return;
    }
    if (!failure) failure = std::get<Unobservable>(std::move(result));
    if (by_ratio) break;
  }

  if (joined()) {
    if (seconds >= PoseWindow::kLongestSeconds) end_search();
  } else {
    tell(*failure, events);
  }
}

void PoseFusion::tell(const Unobservable& failure, std::vector<Event>& events) {
  constexpr double kWorthTelling = 2;  // Seconds of failure.
  if (seconds_of(window_.entries()) < kWorthTelling ||
      failure.kind == Unobservable::Kind::too_short || !told_.insert(failure.kind).second)
    return;
  const bool harmless = failure.kind == Unobservable::Kind::at_rest;
  events.push_back(
      {harmless ? Severity::info : Severity::warning, "Scale unobservable", failure.cause});
}

bool PoseFusion::scale_differs(PoseSpan span, const InertialAlignment& alignment) const {
  const auto differs = [&](const std::optional<PoseFilter>& filter) {
    return filter && filter->link() &&
           std::abs(std::log(alignment.scale / filter->link()->scale)) >
               std::max(kLeastScaleChange, 4 * alignment.scale_sigma);
  };
  // The filter may have gone part of the way to the new scale, and spoilt its state on it.
  return differs(filter_) || differs(span.front()->filter);
}

void PoseFusion::adopt(PoseSpan span, const InertialAlignment& alignment,
                       const AlignmentSetup& setup, std::vector<Event>& events) {
  const bool same_scale = joined() && !scale_differs(span, alignment);
  // While joined, the filters of later entries have been corrected by the poses in question.
  const bool unspoilt = options_.start == ScaleStart::alignment &&
                        (!joined() || span.size() == window_.entries().size());
  std::optional<PoseFilter> onwards;
  if (unspoilt && (!same_scale || checks_origin_))
    onwards = replay_onwards(span, alignment, imu_, options_);
  if (same_scale && !onwards) {
    checks_origin_ = false;
    // A rough alignment would miss a change that a longer one shows.
    if (4 * alignment.scale_sigma < kLeastScaleChange ||
        seconds_of(window_.entries()) >= PoseWindow::kLongestSeconds)
      end_search();
    return;
  }
  const bool first = recent_.empty();
  filter_ = onwards ? *onwards : replay_afresh(span, alignment, setup, options_);
  recent_ = poses_of(span.first(span.size() - 1));
  remember(span.back()->pose);
  events.push_back({Severity::info, first ? "Scale found" : "Joined a new world",
                    fmt::format("Over {:.1f} s of poses, a unit of the source is {:.4g} m{}.",
                                seconds_of(span), filter_->link()->scale,
                                options_.start == ScaleStart::ratio
                                    ? ""
                                    : fmt::format(" ± {:.1f} %", 100 * alignment.scale_sigma))});
  doubt_.reset();
  end_search();
}

void PoseFusion::end_search() {
  window_.clear();
  checks_scale_ = checks_origin_ = false;
  told_.clear();
}

}  // namespace slamscope
