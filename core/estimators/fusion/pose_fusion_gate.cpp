// Whether a PoseFusion takes a pose for a measurement, an outlier, a jump or another world.

#include <fmt/core.h>

#include "core/estimators/fusion/pose_fusion.h"

namespace slamscope {
namespace {

std::string in_words(const PoseMisfit& misfit) {
  return fmt::format("{:.2f} m and {:.1f}°", misfit.error.segment<3>(kPositionRows).norm(),
                     misfit.error.segment<3>(kAttitudeRows).norm() / kDegree);
}

}  // namespace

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
  if (silent_ || probation_) return admit_returning(pose, misfit, events);
  if (!options_.gate_enabled) return true;
  if (jump_announced_) {
    // A loop that joins two maps can change the world altogether.
    if (could_be_drift(misfit)) {
      follow_jump(pose, misfit, events);
    } else {
      begin_probation(Probation::after_leap, misfit, events);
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
  const bool lenient = silent_ || probation_ == Probation::after_gap;
  const double slack = silent_ && !probation_ ? kUnknownAcceleration * square(seconds) / 2 : 0;
  if (options_.gate_enabled &&
      !(lenient ? could_be_drift(misfit, slack) : misfit.distance() < options_.gate_sigma)) {
    if (!probation_) begin_probation(Probation::after_gap, misfit, events);
    return false;
  }
  filter_->make_room(misfit, seconds);
  probation_.reset();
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
    begin_probation(Probation::after_leap, misfit, events);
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

void PoseFusion::begin_probation(Probation probation, const PoseMisfit& misfit,
                                 std::vector<Event>& events) {
  probation_ = probation;
  rejections_ = {};
  events.push_back({Severity::warning, "Source left its world",
                    fmt::format("Its poses are {} from the prediction. The IMU goes on alone until "
                                "they return, or their new origin and scale are found.",
                                in_words(misfit))});
}

}  // namespace slamscope
