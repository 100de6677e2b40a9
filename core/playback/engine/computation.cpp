#include "core/playback/engine/computation.h"

#include <algorithm>

namespace slamscope::engine {
namespace {

/// Older requests are from frames that the user has scrubbed past.
constexpr std::size_t kMaxWantedReports = 8;

/// `last` is the digest of the run's last frame, which `earlier` does not hold yet.
RunOutcome conclude(const RunSnapshot& earlier, const Stepper& stepper, const FrameReport& report,
                    FrameDigest& last) {
  RunOutcome outcome{.trajectory = earlier.trajectory(), .map = report.map};
  if (report.pose) outcome.trajectory.push_back({report.time, report.pose->world_from_body});
  try {
    outcome = stepper.revise(outcome);
  } catch (const std::exception& error) {
    last.events.push_back({Severity::failure, "Final optimisation failed", error.what()});
  }
  return outcome;
}

}  // namespace

Computation::Computation(RunPlan plan)
    : plan_(std::move(plan)),
      digests_(std::make_shared<std::vector<std::shared_ptr<const FrameDigest>>>(
          plan_.last_frame - plan_.spec->first_frame + 1)),
      forward_(std::make_shared<Pipeline>(plan_)),
      report_probe_(std::make_shared<Pipeline>(plan_)),
      state_probe_(std::make_shared<Pipeline>(plan_)) {}

void Computation::adopt_frames(const Computation& other) {
  // A last frame is always stepped here, since the outcome needs the estimator as it is after it.
  const int limit = std::min({other.computed_end(), other.plan_.last_frame, plan_.last_frame});
  const int end = plan_.lineage.agrees_until(other.plan_.lineage, limit);
  while (computed_end() < end) append((*other.digests_)[computed_]);
}

RunSnapshot Computation::snapshot() const {
  return {.spec = plan_.spec,
          .first_frame = plan_.spec->first_frame,
          .last_frame = plan_.last_frame,
          .frames = {digests_->data(), computed_},
          .outcome = outcome_,
          .storage = digests_};
}

std::shared_ptr<const FrameReport> Computation::report(int frame) {
  if (!is_computed(frame)) return nullptr;
  if (auto cached = cached_report(frame)) return cached;
  if (std::ranges::count(wanted_reports_, frame) == 0) {
    wanted_reports_.push_front(frame);
    if (wanted_reports_.size() > kMaxWantedReports) wanted_reports_.pop_back();
  }
  return nullptr;
}

std::shared_ptr<const StateView> Computation::inspect(int frame) {
  if (!is_computed(frame)) return nullptr;
  wanted_state_ = frame == state_frame_ ? std::nullopt : std::optional(frame);
  return wanted_state_ ? nullptr : state_;
}

std::optional<Task> Computation::next_answer_task() {
  const auto self = shared_from_this();
  if (!wanted_reports_.empty()) {
    const int frame = wanted_reports_.front();
    auto task = report_probe_->next_task(frame, frame, [self, frame](const auto&, const auto&) {
      return [self, frame] { std::erase(self->wanted_reports_, frame); };
    });
    if (task) return task;
  }
  if (!wanted_state_) return std::nullopt;
  const int frame = *wanted_state_;
  return state_probe_->next_task(frame, frame, [self, frame](const Stepper& stepper, const auto&) {
    return [self, frame, view = std::make_shared<const StateView>(stepper.inspect())] {
      self->state_ = view;
      self->state_frame_ = frame;
      if (self->wanted_state_ == frame) self->wanted_state_.reset();
    };
  });
}

std::optional<Task> Computation::next_forward_task() {
  if (!forward_) return std::nullopt;
  const auto on_arrival = [self = shared_from_this(), earlier = snapshot()](
                              const Stepper& stepper, const FrameReport& report) {
    const auto digest = std::make_shared<FrameDigest>(digest_of(report));
    std::shared_ptr<const RunOutcome> outcome;
    if (report.frame == earlier.last_frame) {
      outcome = std::make_shared<const RunOutcome>(conclude(earlier, stepper, report, *digest));
    }
    return [self, digest, outcome] {
      if (!self->forward_) return;
      self->append(digest);
      self->outcome_ = outcome;
      if (outcome) self->stop();
    };
  };
  return forward_->next_task(computed_end(), plan_.last_frame, on_arrival);
}

bool Computation::is_computed(int frame) const {
  return frame >= plan_.spec->first_frame && frame < computed_end();
}

void Computation::append(std::shared_ptr<const FrameDigest> digest) {
  digest_bytes_ += digest->bytes();
  (*digests_)[computed_++] = std::move(digest);
}

std::shared_ptr<const FrameReport> Computation::cached_report(int frame) const {
  return plan_.workspace->reports.find({plan_.lineage.at(frame).stream, frame});
}

}  // namespace slamscope::engine
