#pragma once

#include <QTransform>

#include "widgets/camera/camera_scene.h"
#include "widgets/controls/legend.h"

namespace slamscope {

inline constexpr const char* kStereoSwitch = "Left to right";

/// A landmark that was measured in both images, and refused in neither.
struct StereoMatch {
  FeatureId id = 0;
  QPointF left;
  QPointF right;
};

std::vector<StereoMatch> stereo_matches(const FrameReport& report);

/// With `both`, the second camera's image is shown too, and its features count.
std::vector<LegendEntry> overlay_legend(const CameraScene& scene, bool both);

/// Draws what `switches` leave on. Marks keep their size on screen at any zoom.
void paint_overlay(QPainter& painter, const QTransform& view_from_image, const CameraScene& scene,
                   const Legend& switches);

/// The current run's feature whose mark is under the pointer, or null.
const FeatureReport* feature_at(QPointF pointer, const QTransform& view_from_image,
                                const CameraScene& scene, const Legend& switches);

}  // namespace slamscope
