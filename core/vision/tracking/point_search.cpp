#include "core/vision/tracking/point_search.h"

#include <algorithm>
#include <array>

#include <Eigen/LU>

namespace slamscope {

std::optional<PatchWarp> warp_by_rotation(const Camera& camera, const Mat3& new_from_old,
                                          const Vec2f& pixel) {
  const auto ray = camera.unproject(pixel.cast<double>());
  if (!ray) return std::nullopt;
  Mat<2, 3> d_old;
  Mat<2, 3> d_new;
  const auto turned = camera.project(new_from_old * *ray, &d_new);
  if (!turned || !camera.project(*ray, &d_old)) return std::nullopt;
  const Mat<3, 2> ray_by_pixel = d_old.transpose() * (d_old * d_old.transpose()).inverse();
  return PatchWarp{turned->cast<float>(), (d_new * new_from_old * ray_by_pixel).cast<float>()};
}

PatchFit search_pyramid(const Pyramid& before, const Vec2f& pixel, const Pyramid& after,
                        const PatchWarp& guess, int top_level) {
  // A coarse patch may straddle an edge in depth. If it fits this badly, finer ones go on without
  // it.
  constexpr float kUsefulCorrelation = 0.7F;
  const Mat2f old_from_new = guess.shape.inverse();
  Vec2f centre = guess.centre;
  float correlation = 0;
  for (int level = std::min(top_level, static_cast<int>(after.size()) - 1); level >= 0; --level) {
    const auto n = static_cast<std::size_t>(level);
    const auto scale = static_cast<float>(1 << level);
    const SearchPatch patch(before[n], {pixel / scale, old_from_new});
    const PatchFit fit = patch.align(after[n], {centre / scale}, level == 0 ? 0.05F : 0.2F);
    correlation = fit.correlation;
    if (correlation > kUsefulCorrelation) centre = fit.warp.centre * scale;
  }
  return {{centre, guess.shape}, correlation};
}

Vec2f flow_around(std::span<const FlowSample> samples, const Vec2f& pixel) {
  std::array<FlowSample, 5> nearest;
  const auto distance = [&](const FlowSample& s) { return (s.pixel - pixel).squaredNorm(); };
  const auto end = std::ranges::partial_sort_copy(samples, nearest, {}, distance, distance).out;
  const std::span found(nearest.begin(), end);
  if (found.empty()) return Vec2f::Zero();
  Vec2f median;
  for (const int axis : {0, 1}) {
    const auto middle = found.begin() + std::ssize(found) / 2;
    std::ranges::nth_element(found, middle, {}, [&](const FlowSample& s) { return s.flow[axis]; });
    median[axis] = middle->flow[axis];
  }
  return median;
}

}  // namespace slamscope
