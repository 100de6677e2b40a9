#pragma once

#include <array>
#include <optional>
#include <string_view>
#include <vector>

#include "core/geometry/matrix.h"
#include "core/model/series.h"
#include "core/model/shared_list.h"

namespace slamscope {

/// A report's part about a filter that is corrected by whole poses.
struct FusionReport {
  /// What one source would give alone, in the filter's world, up to this frame.
  struct Path {
    std::string_view name;        ///< Static text: "IMU only", "vision only".
    SharedList<Vec3f> positions;  ///< One that is not finite is a gap.
  };

  /// The switching law for three measured axes: position, or attitude.
  struct Layer {
    std::string_view name;
    std::string_view unit;
    double psi = 0;
    std::string_view psi_key;  ///< The parameter that sets it, in the same unit.
    /// The report's series that hold each axis's error before and after the correction, and ψ. A
    /// frame without a measurement has only the last.
    std::array<const Series*, 3> prior_series{};
    std::array<const Series*, 3> posterior_series{};
    const Series* psi_series = nullptr;
    std::optional<Vec3f> gains;     ///< This frame's, for each axis.
    std::vector<Vec2f> gain_curve;  ///< Gain over the size of the prior error.
  };

  std::vector<Path> paths;
  std::vector<Layer> layers;  ///< None under the Kalman gain.

  std::size_t bytes() const {
    constexpr std::size_t kListEntry = 64;
    std::size_t total = sizeof(*this) + paths.size() * (sizeof(Path) + kListEntry);
    for (const Layer& layer : layers)
      total += sizeof(Layer) + layer.gain_curve.size() * sizeof(Vec2f);
    return total;
  }
};

}  // namespace slamscope
