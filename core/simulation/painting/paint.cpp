#include "core/simulation/painting/paint.h"

#include <cmath>

#include <opencv2/imgproc.hpp>

#include "core/simulation/painting/materials.h"

namespace slamscope {
namespace {

bool is_plain(Material material) {
  return material == Material::sky || material == Material::earth;
}

/// Small faces are seen from nearer. Large ones are held to a budget, whatever the hall's size.
double texels_per_metre(const Face& face, bool in_room) {
  constexpr double kMostTexels = 4e6;
  constexpr double kLongestSide = 16000;
  const double area = face.normal().norm();
  const double indoors = face.material == Material::ceiling ? 48 : area > 10 ? 96 : 160;
  const double outdoors = is_plain(face.material) ? 1 / std::sqrt(area) : area > 10 ? 24 : 48;
  const double wanted = in_room ? indoors : outdoors;
  return std::min({wanted, std::sqrt(kMostTexels / area),
                   kLongestSide / std::max(face.right.norm(), face.down.norm())});
}

double open_light(const Vec3& normal) { return 1 + 0.2 * normal.dot(Vec3(0.7, 0.4, 0.3)); }

/// Soft light from above and one side, which nearby surfaces hold off.
double light_at(const Scene& scene, std::size_t own_box, const Vec3& point, const Vec3& normal) {
  double light = open_light(normal);
  const Vec3 probe = point + 0.2 * normal;
  for (std::size_t i = 0; i < scene.boxes().size(); ++i) {
    const Box& box = scene.boxes()[i];
    Vec3 beyond = (box.axes.transpose() * (probe - box.centre)).cwiseAbs() - box.half_size;
    if (i == 0) {
      // The room's own face is no shade to itself.
      if (own_box == 0) beyond -= 100 * normal.cwiseAbs();
      light *= 1 - 0.35 * std::exp(std::min(0.0, beyond.maxCoeff()) / 0.6);
    } else if (i != own_box && beyond.maxCoeff() < 1.5) {
      light *= 1 - 0.5 * std::exp(-beyond.cwiseMax(0).norm() / 0.3);
    }
  }
  return light;
}

cv::Mat lit(const cv::Mat& picture, const Scene& scene, std::size_t face_index, Random random) {
  constexpr int kTexelsPerSample = 12;
  constexpr double kUnit = 160;
  const Face& face = scene.faces()[face_index];
  const Vec3 normal = face.normal().normalized();
  cv::Mat1b light(picture.rows / kTexelsPerSample + 1, picture.cols / kTexelsPerSample + 1);
  for (int y = 0; y < light.rows; ++y) {
    for (int x = 0; x < light.cols; ++x) {
      const Vec3 point =
          face.corner + (x + 0.5) / light.cols * face.right + (y + 0.5) / light.rows * face.down;
      const double stain = random.uniform(0.975, 1.025);
      light(y, x) =
          cv::saturate_cast<uchar>(kUnit * stain * light_at(scene, face_index / 6, point, normal));
    }
  }
  cv::Mat result;
  cv::resize(light, result, picture.size(), 0, 0, cv::INTER_LINEAR_EXACT);
  cv::multiply(picture, result, result, 1 / kUnit);
  return result;
}

}  // namespace

cv::Mat paint_face(const Scene& scene, std::size_t face, Random random) {
  const Face& own = scene.faces()[face];
  const Random chance = random.stream(face);
  const bool in_room = !scene.boxes().empty();
  Canvas canvas({own.right.norm(), own.down.norm()}, texels_per_metre(own, in_room), chance);
  paint_material(canvas, own.material);
  if (in_room) return lit(canvas.picture(), scene, face, chance.stream(0));
  if (is_plain(own.material)) return canvas.picture();
  return canvas.picture() * open_light(own.normal().normalized());
}

}  // namespace slamscope
