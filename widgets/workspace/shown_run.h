#pragma once

#include <QColor>
#include <QString>

#include "core/evaluation/run_evaluation.h"
#include "core/playback/run_snapshot.h"

namespace slamscope {

struct DenseReport;
struct FusionReport;
struct MappingReport;

/// An entry of the list that every view draws.
struct ShownRun {
  std::shared_ptr<const RunSnapshot> snapshot;
  std::shared_ptr<const RunEvaluation> evaluation;  ///< Of the snapshot's frames.
  QString name;
  int slot = 0;  ///< Picks the colour. A ghost has its run's.
  bool ghost = false;
  bool visible = true;
  /// It is finished, and hindsight has changed its path.
  bool revised = false;
  std::optional<Accuracy> final_accuracy;  ///< Of that path, if there is truth.
  /// As of the last frame that had one. Null for a run that keeps no global map, and for a ghost.
  std::shared_ptr<const MappingReport> mapping;
  std::shared_ptr<const DenseReport> dense;    ///< Likewise.
  std::shared_ptr<const FusionReport> fusion;  ///< Likewise.
  bool has_particles = false;
  int mapped_revision = 0;  ///< The one of the run that `mapping` and `dense` are of.
  /// When last finished, it had poses and not one feature.
  bool featureless = false;
  /// Where the map shows it: for a finished run the fit that its final ATE is measured with, for a
  /// growing one a fit of its start, which holds still. The identity if there is no truth.
  Sim3 truth_from_run;
  int placed_pairs = 0;  ///< How many poses with truth there were when that was last set.
  std::optional<Sim3> fitted_start;  ///< The fit of the start, when the run was last finished.

  RunId id() const { return snapshot->id; }

  /// Whether the frame is among those that it is to compute.
  bool covers(int frame) const {
    return frame >= snapshot->first_frame && frame <= snapshot->last_frame;
  }

  /// False for a run that works on pixels, on whole poses or without a camera.
  bool has_features() const { return !dense && !fusion && !featureless; }
  /// Paler for a ghost.
  QColor color() const;
  /// Moves on to a later snapshot of the same run.
  void update(std::shared_ptr<const RunSnapshot> later, const Dataset& dataset);
  /// Takes what is wanted of its newest report.
  void take_newest(const FrameReport& report);
};

}  // namespace slamscope
