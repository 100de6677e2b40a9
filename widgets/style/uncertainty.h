#pragma once

#include <array>
#include <optional>

#include "core/geometry/matrix.h"

namespace slamscope {

/// The radius at which ellipsoids are drawn.
inline constexpr float kEllipsoidSigma = 3;

/// The semi-axes of the ellipse or ellipsoid at one sigma, longest last. Empty for a covariance
/// that is zero, not finite or indefinite, which views draw as a marked point.
std::optional<std::array<Vec2f, 2>> principal_axes(const Mat2f& covariance);
std::optional<std::array<Vec3f, 3>> principal_axes(const Mat3f& covariance);

}  // namespace slamscope
