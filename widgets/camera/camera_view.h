#pragma once

#include <functional>

#include "widgets/camera/camera_scene.h"
#include "widgets/controls/image_view.h"

namespace slamscope {

class Legend;

/// One camera's image under its overlay, or two cameras' with the matches between them.
class CameraView : public ImageView {
 public:
  std::function<void(std::optional<FeatureId>)> on_picked;

  explicit CameraView(const Legend& switches);

  /// One or two, of the same frame.
  void set_scenes(std::vector<CameraScene> scenes);
  void set_scene(CameraScene scene) { set_scenes({std::move(scene)}); }
  const std::vector<CameraScene>& scenes() const { return scenes_; }
  const CameraScene& scene() const { return scenes_.front(); }

  QString tooltip_at(QPointF pointer) const override;

 protected:
  void click(QPointF pointer) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  const FeatureReport* pointed_at(QPointF pointer) const;
  bool shows_depths() const;
  void paint_depths(QPainter& painter) const;
  void paint_stereo_matches(QPainter& painter) const;

  const Legend* switches_;
  std::vector<CameraScene> scenes_{CameraScene()};
};

}  // namespace slamscope
