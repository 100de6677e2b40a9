#pragma once

#include <QImage>

#include "widgets/style/color_scale.h"

class QPainter;

namespace slamscope {

struct DenseReport;

inline constexpr const char* kDepthSwitch = "Semi-dense pixels";

enum class DepthValue { inverse_depth, sigma, residual };

/// One value of a frame's semi-dense pixels, in colours.
struct DepthOverlay {
  QImage image;   ///< Clear between the pixels. Null if there are none.
  QString title;  ///< With the unit.
  ColorScale scale = ColorScale::rising;
  double low = 0;
  double high = 1;
};

/// `size` is the camera's. The scale ends at round numbers, so that it seldom changes.
DepthOverlay depth_overlay(const DenseReport& report, DepthValue value, QSize size, bool metric);

/// On a dark plate, in the bottom right corner of `area`.
void paint_color_scale(QPainter& painter, const DepthOverlay& overlay, const QRectF& area);

/// A tooltip for the sample within `reach` of a pixel. Empty if there is none.
QString describe_depth(const DenseReport& report, QPointF pixel, double reach, bool metric);

}  // namespace slamscope
