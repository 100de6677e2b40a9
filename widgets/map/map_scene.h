#pragma once

#include <map>

#include "widgets/map/run_paths.h"
#include "widgets/map/shown_map.h"
#include "widgets/plots/feature_history.h"

namespace slamscope {

/// Turns what the workspace holds into the map's meshes and legend.
class MapScene {
 public:
  MapScene(Workspace& workspace, MapView& view, Legend& legend);

  void read_truth();
  void read_runs();
  void read_feature();
  /// Shows the cursor's frame.
  void draw();

  /// Whether the last drawing had all the reports that it asked for.
  bool complete() const { return complete_ && !nearby_.falls_short(); }
  bool has_truth() const { return !truth_.empty(); }
  /// What a fit brings into view.
  const std::vector<QVector3D>& extent() const { return extent_; }
  /// The current run's, at the cursor.
  std::optional<QVector3D> vehicle() const { return vehicle_; }

  const Landmark* landmark_at(QPointF pointer) const;
  /// A tooltip for the landmark or keyframe under the pointer.
  QString describe(QPointF pointer) const;

 private:
  struct Paths {
    Path online;
    Path revised;
  };

  struct Ground {
    std::optional<RunId> run;  ///< Whose landmarks it was measured by.
    float height = 0;
  };

  /// If the landmarks lie far below the path, as under an aircraft, the grid and a fit go down too.
  void reach_to_ground(const ShownRun& run);
  void add_paths(Mesh& lines, const ShownRun& run, Nanoseconds now) const;
  void add_vehicle(Mesh& lines, const Se3& world_from_body, const QColor& color) const;
  /// Empty where the run has no report, or not yet.
  ShownMap map_of(const ShownRun& run);
  void add_selection(LandmarkMeshes& meshes, const ShownRun& run) const;
  MapWords words() const;
  void show_legend() const;
  bool any_revised() const;
  bool has_keyframes() const;
  bool shows_pose_ellipsoids() const;
  const char* online_switch() const;
  QString unit() const;

  Workspace* workspace_;
  MapView* view_;
  Legend* legend_;
  bool complete_ = true;

  Path truth_;
  std::map<int, Paths> paths_;  ///< By run.
  std::vector<QVector3D> extent_;
  float size_ = 1;  ///< Of `extent_`, for things that have no size of their own.
  float floor_ = 0;
  Ground ground_;

  // Of the current run.
  std::vector<MapLabel> labels_;
  PoseEllipsoids pose_ellipsoids_;
  ShownMap map_;
  std::optional<QVector3D> vehicle_;
  NearbyReports nearby_;
  FeatureHistory history_;
};

}  // namespace slamscope
