#pragma once

#include <atomic>
#include <memory>

#include "core/playback/engine/lineage.h"
#include "core/playback/engine/memory_cache.h"

namespace slamscope::engine {

/// Carries the state of an estimator or a front end along a lineage. It leaves checkpoints behind,
/// and gets to any frame from the nearest one. A `State` has `clone()` and `bytes()`, and by
/// default is the state before a run's first frame. One thread uses it at a time.
template <typename State>
class Rewinder {
 public:
  Rewinder(const Shelf<State>& checkpoints, Lineage lineage, int interval)
      : checkpoints_(&checkpoints),
        lineage_(std::move(lineage)),
        interval_(interval),
        state_frame_(lineage_.first_frame()),
        next_frame_(state_frame_) {}

  const Lineage& lineage() const { return lineage_; }
  /// Any thread may ask.
  int next_frame() const { return next_frame_; }
  /// The state after the frame that was ended last.
  const State& state() const { return state_; }

  /// Chooses the latest point, up to `target`, to go on from. It is quick: nothing is copied yet.
  void aim(int target) {
    int next = state_frame_ <= target ? state_frame_ : lineage_.first_frame();
    resume_from_.reset();
    for (int frame = target - 1; frame >= next;) {
      const Lineage::Stretch& stretch = lineage_.at(frame);
      auto [checkpoint, after] = checkpoints_->find_latest({stretch.stream, frame}, next);
      if (checkpoint) {
        resume_from_ = std::move(checkpoint);
        next = after + 1;
      }
      frame = stretch.first_frame - 1;
    }
    next_frame_ = next;
  }

  /// The state before next_frame(), to be stepped in place.
  State& begin_frame() {
    if (next_frame_ != state_frame_) {
      // Whoever was served from here may well come back.
      if (state_frame_ > lineage_.first_frame()) save(std::move(state_), 1);
      state_ = resume_from_ ? resume_from_->clone() : State();
      state_frame_ = next_frame_;
      resume_from_.reset();
    }
    return state_;
  }

  void end_frame() {
    next_frame_ = ++state_frame_;
    const int done = state_frame_ - lineage_.first_frame();
    if (done % interval_ == 0) {
      // Every second checkpoint is worth twice as much, every fourth four times, and so on. Short
      // of memory, they then thin out with age instead of vanishing from the start of the run.
      const int count = done / interval_;
      save(state_.clone(), count & -count);
    } else if (lineage_.changes_at(state_frame_)) {
      save(state_.clone(), 1);  // The next value tried at this frame starts here.
    }
  }

 private:
  void save(State state, int worth) const {
    const int frame = state_frame_ - 1;
    checkpoints_->put({lineage_.at(frame).stream, frame},
                      std::make_shared<const State>(std::move(state)), worth);
  }

  const Shelf<State>* checkpoints_;
  Lineage lineage_;
  int interval_;
  State state_;
  int state_frame_;  ///< The frame that `state_` is ready for.
  std::atomic<int> next_frame_;
  std::shared_ptr<const State> resume_from_;
};

}  // namespace slamscope::engine
