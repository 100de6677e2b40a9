#pragma once

#include <QImage>
#include <memory>
#include <span>

#include <QMatrix4x4>

#include "widgets/map/mesh.h"

namespace slamscope {

struct Viewpoint {
  QMatrix4x4 clip_from_world;
  QVector3D eye;
};

/// Draws layers of meshes with Qt 3D, each from one buffer, later ones on top.
///
/// It draws into an image, and only when asked. So the map is an ordinary widget: it takes keys and
/// drops, can be written on, appears in screenshots, and costs nothing while nothing changes.
class MapRenderer {
 public:
  /// Null if there is no OpenGL 3.2.
  static std::unique_ptr<MapRenderer> create(std::span<const Primitive> layers);

  virtual ~MapRenderer() = default;

  virtual void set_mesh(std::size_t layer, const Mesh& mesh) = 0;
  /// `size` is in the widget's pixels. The image is null if the driver gave none.
  virtual QImage render(const Viewpoint& viewpoint, QSize size, double pixel_ratio,
                        const QColor& background) = 0;
};

}  // namespace slamscope
