#pragma once

#include <QColor>

#include "core/geometry/matrix.h"

namespace slamscope {

/// The correlation of two entries of a state, or why they have none.
struct Correlation {
  enum class Kind {
    valid,
    fixed,   ///< One of them has no variance.
    broken,  ///< Not finite, or from a matrix that is no covariance.
  };

  Kind kind = Kind::valid;
  double value = 0;
};

Correlation correlation(const MatX& covariance, int row, int column);

/// Blue at −1, the canvas at 0 and orange at 1, which readers of any colour vision tell apart.
/// Grey where it is fixed and pink where it is broken.
QRgb color_of(const Correlation& correlation);

}  // namespace slamscope
