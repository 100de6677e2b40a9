#include "widgets/map/mesh.h"

#include <cmath>
#include <numbers>

#include "widgets/style/scale.h"

namespace slamscope {
namespace {

std::array<float, 4> tint_of(const QColor& color) {
  return {color.redF(), color.greenF(), color.blueF(), color.alphaF()};
}

/// Triangles, with the poles on z.
std::vector<QVector3D> unit_sphere() {
  constexpr int kBands = 7;
  constexpr int kSectors = 8;
  const auto corner = [](int band, int sector) {
    const float polar = std::numbers::pi_v<float> * static_cast<float>(band) / kBands;
    const float around = 2 * std::numbers::pi_v<float> * static_cast<float>(sector) / kSectors;
    return QVector3D(std::sin(polar) * std::cos(around), std::sin(polar) * std::sin(around),
                     std::cos(polar));
  };
  std::vector<QVector3D> corners;
  for (int i = 0; i < kBands; ++i) {
    for (int j = 0; j < kSectors; ++j) {
      corners.insert(corners.end(), {corner(i, j), corner(i + 1, j), corner(i + 1, j + 1),
                                     corner(i, j), corner(i + 1, j + 1), corner(i, j + 1)});
    }
  }
  return corners;
}

}  // namespace

void add_line(Mesh& mesh, QVector3D from, QVector3D to, const QColor& color, float width) {
  const auto tint = tint_of(color);
  width = static_cast<float>(stroke(width));
  const Vertex from_left{from, to, tint, {width, 1}};
  const Vertex from_right{from, to, tint, {-width, 1}};
  const Vertex to_left{to, from, tint, {width, -1}};
  const Vertex to_right{to, from, tint, {-width, -1}};
  mesh.insert(mesh.end(), {from_left, from_right, to_left, to_left, from_right, to_right});
}

void add_point(Mesh& mesh, QVector3D place, const QColor& color, float diameter, PointShape shape) {
  diameter *= static_cast<float>(type_scale());
  mesh.push_back({place, {}, tint_of(color), {diameter, static_cast<float>(shape)}});
}

void add_ellipsoid(Mesh& mesh, QVector3D centre, const std::array<QVector3D, 3>& axes,
                   const QColor& color) {
  static const std::vector<QVector3D> kSphere = unit_sphere();
  const auto tint = tint_of(color);
  const auto& [a, b, c] = axes;
  const QVector3D normal_a = a / a.lengthSquared();
  const QVector3D normal_b = b / b.lengthSquared();
  const QVector3D normal_c = c / c.lengthSquared();
  for (const QVector3D& unit : kSphere) {
    mesh.push_back({centre + unit.x() * a + unit.y() * b + unit.z() * c,
                    unit.x() * normal_a + unit.y() * normal_b + unit.z() * normal_c, tint});
  }
}

void add_outline(Mesh& mesh, QVector3D centre, const std::array<QVector3D, 3>& axes,
                 const QColor& color, float width) {
  constexpr int kSegments = 28;
  for (std::size_t plane = 0; plane < axes.size(); ++plane) {
    const auto corner = [&](int step) {
      const float angle = 2 * std::numbers::pi_v<float> * static_cast<float>(step) / kSegments;
      return centre + std::cos(angle) * axes[plane] +
             std::sin(angle) * axes[(plane + 1) % axes.size()];
    };
    for (int step = 0; step < kSegments; ++step)
      add_line(mesh, corner(step), corner(step + 1), color, width);
  }
}

}  // namespace slamscope
