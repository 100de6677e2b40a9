#include "core/simulation/rendering/ray_table.h"

#include <algorithm>
#include <limits>
#include <utility>

namespace slamscope {

std::array<cv::Mat1f, 3> corner_ray_table(const Camera& camera, cv::Size size) {
  const auto exact = [&](int x, int y) -> Vec3f {
    const Vec3 none = Vec3::Constant(std::numeric_limits<double>::quiet_NaN());
    return camera.unproject({x - 0.5, y - 0.5}).value_or(none).cast<float>();
  };
  // Inverting the lens is slow, so most rays are interpolated. That is off by about step² / 8f px.
  const int step =
      std::clamp(static_cast<int>(std::sqrt(camera.focal_length.minCoeff() / 100)), 1, 8);
  const auto exact_row = [&](int y) {
    std::vector<Vec3f> row;
    for (int x = 0; x < size.width + step; x += step) row.push_back(exact(x, y));
    return row;
  };
  const auto between = [&](const Vec3f& a, const Vec3f& b, int position) -> Vec3f {
    return a + static_cast<float>(position) / static_cast<float>(step) * (b - a);
  };

  std::array<cv::Mat1f, 3> rays{cv::Mat1f(size), cv::Mat1f(size), cv::Mat1f(size)};
  std::vector<Vec3f> above;
  std::vector<Vec3f> below = exact_row(0);
  for (int y = 0; y < size.height; ++y) {
    if (y % step == 0) above = std::exchange(below, exact_row(y + step));
    for (int x = 0, cell = 0; x < size.width; ++cell) {
      const auto i = static_cast<std::size_t>(cell);
      const Vec3f left = between(above[i], below[i], y % step);
      const Vec3f right = between(above[i + 1], below[i + 1], y % step);
      const bool smooth = left.allFinite() && right.allFinite();
      for (int position = 0; position < step && x < size.width; ++position, ++x) {
        const Vec3f ray = smooth ? between(left, right, position) : exact(x, y);
        rays[0](y, x) = ray.x();
        rays[1](y, x) = ray.y();
        rays[2](y, x) = ray.z();
      }
    }
  }
  return rays;
}

}  // namespace slamscope
