#pragma once

#include <map>

#include "widgets/controls/card.h"
#include "widgets/map/map_layers.h"
#include "widgets/workspace/view_settings.h"

namespace slamscope {

class MapView;
class Workspace;

/// Shows the runs' paths and landmarks beside the truth, and steers the viewer.
class MapPanel : public Card {
 public:
  explicit MapPanel(Workspace& workspace);

 private:
  void add_tools();
  void save(ViewSettings& view) const;
  void restore(const ViewSettings& view);
  void read_truth();
  void read_runs();
  void show_frame();
  void add_vehicle(Mesh& lines, const Se3& world_from_body, const QColor& color) const;
  void show_legend();
  void fit();
  /// Keeps to what the user last asked for: everything in view, or the vehicle in the middle.
  void steer();
  const Landmark* landmark_at(QPointF pointer) const;
  QString unit() const;

  Workspace* workspace_;
  MapView* view_;
  Legend* legend_;
  QAction* follow_ = nullptr;
  QAction* top_view_ = nullptr;
  bool fitted_ = true;  ///< The user has not moved the view since it was fitted.
  bool complete_ = true;

  Path truth_;
  std::map<int, Path> paths_;      ///< By run.
  std::vector<QVector3D> extent_;  ///< What a fit brings into view.
  float size_ = 1;                 ///< Of `extent_`, for things that have no size of their own.
  float floor_ = 0;
  std::vector<Landmark> landmarks_;   ///< The current run's, placed.
  std::optional<QVector3D> vehicle_;  ///< Likewise.
};

}  // namespace slamscope
