#pragma once

#include <functional>

#include "widgets/camera/camera_scene.h"
#include "widgets/controls/canvas.h"

namespace slamscope {

class Legend;

/// One camera's image under its overlay, with zoom and pan.
class CameraView : public Canvas {
 public:
  std::function<void(std::optional<FeatureId>)> on_picked;

  explicit CameraView(const Legend& switches);

  void set_scene(CameraScene scene);
  const CameraScene& scene() const { return scene_; }

  void fit();
  /// From the image's coordinates, in which (0, 0) is the centre of the first pixel.
  QTransform view_from_image() const;

  QString tooltip_at(QPointF pointer) const override;

 protected:
  void drag(QPointF step, const QMouseEvent& event) override;
  void zoom(QPointF pointer, double factor) override;
  void click(QPointF pointer) override;
  void double_click() override { fit(); }
  void paintEvent(QPaintEvent* event) override;

 private:
  void pan(QPointF step);

  const Legend* switches_;
  CameraScene scene_;
  double zoom_ = 1;  ///< Relative to the whole image in view.
  QPointF shift_;    ///< Of the view's centre from the image's, in the image's pixels.
};

}  // namespace slamscope
