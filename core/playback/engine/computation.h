#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <span>

#include "core/playback/engine/pipeline.h"

namespace slamscope::engine {

/// The result of one specification as it grows, and the open questions about it. A changed run gets
/// a new computation. Use it with the worker pool's lock.
class Computation : public std::enable_shared_from_this<Computation> {
 public:
  explicit Computation(RunPlan plan);

  /// Before any work: takes over the frames that `other` has and that must come out the same here.
  void adopt_frames(const Computation& other);
  /// For a specification that differs in nothing but its name.
  void rename(std::shared_ptr<const RunSpec> spec) { plan_.spec = std::move(spec); }
  /// It computes no further frame, and goes on answering questions about those it has.
  void stop() { forward_.reset(); }

  const RunSpec& spec() const { return *plan_.spec; }
  int computed_end() const { return plan_.spec->first_frame + static_cast<int>(computed_); }
  std::size_t digest_bytes() const { return digest_bytes_; }
  /// Without id, revision and ghost.
  RunSnapshot snapshot() const;

  /// See Engine. A null answer for a computed frame leaves a question open.
  std::shared_ptr<const FrameReport> report(int frame);
  std::shared_ptr<const StateView> inspect(int frame);
  bool has_questions() const { return !wanted_reports_.empty() || wanted_state_; }

  std::optional<Task> next_answer_task();
  std::optional<Task> next_forward_task();

 private:
  bool is_computed(int frame) const;
  void append(std::shared_ptr<const FrameDigest> digest);
  std::shared_ptr<const FrameReport> cached_report(int frame) const;

  RunPlan plan_;
  /// Sized for the whole run and filled in order, so a snapshot can read the filled part unlocked.
  std::shared_ptr<std::vector<std::shared_ptr<const FrameDigest>>> digests_;
  std::size_t computed_ = 0;
  std::size_t digest_bytes_ = 0;
  std::shared_ptr<const RunOutcome> outcome_;
  std::shared_ptr<Pipeline> forward_;  ///< Null once finished or stopped.

  std::deque<int> wanted_reports_;  ///< Newest first.
  std::shared_ptr<Pipeline> report_probe_;

  std::optional<int> wanted_state_;
  int state_frame_ = -1;
  std::shared_ptr<const StateView> state_;
  std::shared_ptr<Pipeline> state_probe_;
};

}  // namespace slamscope::engine
