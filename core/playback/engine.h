#pragma once

#include <chrono>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>

#include "core/playback/run_snapshot.h"

namespace slamscope {

inline constexpr std::size_t kMegabyte = std::size_t{1} << 20;

struct EngineOptions {
  int threads = 0;  ///< For the runs; 0 is one for each core. Results do not depend on it.
  /// For digests, reports, checkpoints, front-end results and images together.
  std::size_t memory_budget = 2048 * kMegabyte;
  int checkpoint_interval = 10;  ///< In frames.
  /// Called when there is something new to read: on any thread, up to once a computed frame, and
  /// never after the engine's destructor. It should only schedule a redraw.
  std::function<void()> on_change;
};

/// The number that EngineOptions::threads stands for.
int thread_count(int requested);

/// The work done since the engine was made, repeats included, and the memory held now.
struct EngineCounters {
  std::int64_t images_decoded = 0;
  std::int64_t frames_tracked = 0;
  std::int64_t frames_stepped = 0;
  std::size_t bytes_held = 0;
};

/// What a change does with the result so far.
enum class Ghost {
  replace,  ///< It becomes the ghost.
  keep,     ///< It is dropped and the ghost stays, as while a slider is being dragged.
};

/// Computes several runs on one dataset in the background, and answers questions about any frame.
/// Every method may be called from any thread, and none but `wait` and the destructor waits for an
/// estimator or a decoder: what is not at hand is answered with nothing, worked on, and announced
/// through EngineOptions::on_change. Then ask again.
class Engine {
 public:
  explicit Engine(std::shared_ptr<const Dataset> dataset, const EngineOptions& options = {});
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  /// Lets the frames that are being worked on finish.
  ~Engine();

  const Dataset& dataset() const;

  /// Starts a run. Throws InputError if check_run refuses it. To pin a ghost, add its spec.
  RunId add_run(RunSpec spec);
  /// Gives a run another specification and cancels its work. Frames that the change leaves alone
  /// are kept, and a new name alone changes nothing else. Throws InputError, with the run
  /// untouched, if check_run refuses it.
  void change_run(RunId run, RunSpec spec, Ghost ghost = Ghost::replace);
  /// Removes a run with its ghost, or, given a ghost's id, only that.
  void remove_run(RunId run);

  /// In the order they were added, without the ghosts. Cheap, however long the runs are.
  RunSnapshots runs() const;
  /// A run or a ghost. Null if there is none with this id.
  std::shared_ptr<const RunSnapshot> run(RunId run) const;

  /// The frames up to this one are computed first.
  void set_cursor(int frame);

  /// Null outside the computed range, and while an evicted report is being recomputed.
  std::shared_ptr<const FrameReport> report(RunId run, int frame);
  /// The estimator's state after `frame`, recomputed from the nearest checkpoint. Null outside the
  /// computed range and until it is ready. For each run only the newest request is served.
  std::shared_ptr<const StateView> inspect(RunId run, int frame);
  /// Nothing until it is decoded, and an empty image if there is none or it cannot be read. The
  /// newest request is served first, then the frames after it. Not to be written to.
  std::optional<cv::Mat> image(int frame, int camera = 0);
  /// The same as a run or ghost saw it, with its faults: blurred, or black.
  std::optional<cv::Mat> image_seen_by(RunId run, int frame, int camera = 0);

  /// Blocks until all runs are finished and all requests are answered.
  void wait();
  /// The same, giving up after `limit`. True if all is done.
  bool wait_for(std::chrono::milliseconds limit);

  EngineCounters counters() const;

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace slamscope
