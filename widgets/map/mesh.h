#pragma once

#include <QColor>
#include <array>
#include <vector>

#include <QVector3D>

namespace slamscope {

/// What the shaders in resources/shaders take. They say what `other` and `style` mean to each.
struct Vertex {
  QVector3D place;
  QVector3D other;
  std::array<float, 4> tint{};
  std::array<float, 2> style{};
};

/// The content of one layer of the map, all of one primitive.
using Mesh = std::vector<Vertex>;

enum class Primitive { line, point, shell };
enum class PointShape { disc, ring, cross };

/// Widths and diameters are in pixels.
void add_line(Mesh& mesh, QVector3D from, QVector3D to, const QColor& color, float width);
void add_point(Mesh& mesh, QVector3D place, const QColor& color, float diameter,
               PointShape shape = PointShape::disc);
/// `axes` are the semi-axes, at right angles to each other.
void add_ellipsoid(Mesh& mesh, QVector3D centre, const std::array<QVector3D, 3>& axes,
                   const QColor& color);
/// The three ellipses in the planes of its axes, as lines. However large, it hides nothing.
void add_outline(Mesh& mesh, QVector3D centre, const std::array<QVector3D, 3>& axes,
                 const QColor& color, float width);

}  // namespace slamscope
