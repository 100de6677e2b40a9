#pragma once

#include <QImage>
#include <QPolygonF>
#include <memory>
#include <utility>

#include "core/model/frame_report.h"
#include "core/model/frame_stage.h"
#include "widgets/camera/depth_overlay.h"

namespace slamscope {

struct RunOverlay {
  QString name;
  std::size_t slot = 0;  ///< Picks the colour.
  bool ghost = false;
  std::shared_ptr<const FrameReport> report;
};

/// Where one feature was measured in the last few frames, newest first.
struct Trail {
  FeatureId id = 0;
  QPolygonF pixels;
};

/// All that one camera's view shows of one frame.
struct CameraScene {
  int frame = -1;
  int camera = 0;
  QSize size;    ///< As calibrated. Empty without a camera.
  QImage image;  ///< Null if there is none.
  /// The current run's, which is drawn in full. Null where that has not been computed.
  std::shared_ptr<const FrameReport> report;
  /// If there is one, `report` has only what is known after it, and there are no other runs.
  std::optional<FrameStage> stage;
  std::size_t slot = 0;         ///< Picks that run's colour.
  bool has_map_points = false;  ///< That run has shown some, if not in this frame.
  bool has_particles = false;   ///< Likewise.
  bool has_depths = false;      ///< Likewise.
  bool has_features = true;     ///< False for a run that works on pixels or on whole poses.
  DepthOverlay depths;
  std::vector<Trail> trails;
  std::vector<RunOverlay> others;  ///< Drawn as outlines in their own colours.
  std::optional<FeatureId> selected;
  int magnification = 1;  ///< Of innovations, ellipses and layers.
  QString notice;

  bool has_verdicts() const { return !stage || *stage >= FrameStage::gate; }
  bool shows(const FeatureReport& feature) const { return std::cmp_equal(feature.camera, camera); }
};

}  // namespace slamscope
