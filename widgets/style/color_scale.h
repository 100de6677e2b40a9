#pragma once

#include <QRgb>

namespace slamscope {

/// Each reads on an image and on either theme.
enum class ColorScale {
  rising,      ///< From violet through green to red.
  about_zero,  ///< From blue through grey to red.
};

/// `share` runs from 0 to 1. Beyond, the colour is that of the nearer end.
QRgb color_at(ColorScale scale, double share);

}  // namespace slamscope
