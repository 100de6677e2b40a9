// How a PoseFusion gets a filter, and a link to the source's world: at rest, or by an alignment.

#include <fmt/core.h>

#include "core/estimators/fusion/pose_fusion.h"
#include "core/estimators/fusion/replay.h"

namespace slamscope {
namespace {

/// The stretch over which rest is judged.
constexpr double kRestSeconds = 1;
/// Less is taken for drift, which the filter follows by itself.
constexpr double kLeastScaleChange = 0.15;

}  // namespace

void PoseFusion::take_attitude(Nanoseconds time, const So3& attitude, std::vector<Event>& events) {
  if (last_pose_) return;
  window_.add({time, {attitude}}, filter_);
  // A slow start shows no parallax either, so this takes a longer rest than poses do.
  if (filter_ || seconds_of(window_.entries()) >= kRestSeconds) rest(events);
  tell({Unobservable::Kind::no_parallax,
        "The source has seen no parallax, as at rest, in a pure rotation, or far from the scene."},
       events);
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
  probation_.reset();
  end_search();
}

void PoseFusion::end_search() {
  window_.clear();
  checks_scale_ = checks_origin_ = false;
  told_.clear();
}

}  // namespace slamscope
