#pragma once

#include <QObject>
#include <memory>
#include <optional>

#include "core/model/frame_stage.h"

namespace slamscope {

struct ParticleLine;

/// Which state of the current run's global map is on show: that at the cursor, or one on the way
/// to it, from the latest closure or bundle adjustment.
struct MapMoment {
  enum class Kind { cursor, before_closure, after_closure, adjustment, pose_graph };

  Kind kind = Kind::cursor;
  int iteration = 0;  ///< Of an adjustment or a pose graph.

  bool operator==(const MapMoment&) const = default;
};

/// What the user is looking at. Every panel reads this one object, and any may change it.
class Selection : public QObject {
  Q_OBJECT

 public:
  int frame() const { return frame_; }
  /// The stage of that frame that is on show. Empty for the whole frame.
  std::optional<FrameStage> stage() const { return stage_; }
  /// The id of the run that is drawn in full, and that the parameter panel edits.
  std::optional<int> run() const { return run_; }
  /// The id of a feature of that run, which is also its landmark's.
  std::optional<int> feature() const { return feature_; }

  /// The id of one of that run's loop candidates.
  std::optional<int> loop() const { return loop_; }
  /// One of that run's particles, with its ancestors and descendants. Null if none is selected.
  const ParticleLine* particle() const { return particle_.get(); }
  MapMoment map_moment() const { return map_moment_; }
  /// Errors of a pixel or so are being studied, which are too small to see at their true size.
  bool close_up() const { return close_up_; }

  /// Starts over, silently, on a recording of this length.
  void reset(int frame_count);
  /// Stays within the recording.
  void set_frame(int frame);
  void set_stage(std::optional<FrameStage> stage);
  /// So many stages on or back, into other frames. From the whole frame, one step leads to its
  /// first stage or its last.
  void step_stage(int steps);
  /// Ids mean nothing in another run, so the feature, the loop and the particle are let go.
  void set_run(std::optional<int> run);
  void set_feature(std::optional<int> feature);
  void set_loop(std::optional<int> loop);
  void set_particle(std::shared_ptr<const ParticleLine> particle);
  void set_map_moment(MapMoment moment);
  void set_close_up(bool on);

 signals:
  void frame_changed();
  void stage_changed();
  void run_changed();
  void feature_changed();
  void loop_changed();
  void particle_changed();
  void map_moment_changed();
  void close_up_changed();

 private:
  int last_frame_ = 0;
  int frame_ = 0;
  std::optional<FrameStage> stage_;
  std::optional<int> run_;
  std::optional<int> feature_;
  std::optional<int> loop_;
  std::shared_ptr<const ParticleLine> particle_;
  MapMoment map_moment_;
  bool close_up_ = false;
};

}  // namespace slamscope
