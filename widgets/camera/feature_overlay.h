#pragma once

#include <QTransform>

#include "widgets/camera/overlay_legend.h"

namespace slamscope {

/// Draws what `switches` leave on. Marks keep their size on screen at any zoom.
void paint_overlay(QPainter& painter, const QTransform& view_from_image, const CameraScene& scene,
                   const Legend& switches);

/// The current run's feature whose mark is under the pointer, or null.
const FeatureReport* feature_at(QPointF pointer, const QTransform& view_from_image,
                                const CameraScene& scene, const Legend& switches);

}  // namespace slamscope
