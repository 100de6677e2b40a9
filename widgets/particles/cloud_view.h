#pragma once

#include <array>
#include <functional>

#include "widgets/controls/canvas.h"
#include "widgets/controls/legend.h"
#include "widgets/map/placement.h"
#include "widgets/particles/particle_lines.h"

namespace slamscope {

/// One frame's particles from above: after the prediction, the correction and resampling, side by
/// side. The three have one scale, and zoom and pan from a fit to the cloud.
class CloudView : public Canvas {
 public:
  enum Stage : std::size_t { predicted, corrected, resampled };

  std::function<void(std::shared_ptr<const ParticleLine>)> on_picked;

  explicit CloudView(const Legend& switches);

  /// Without a cloud, the message is shown.
  void set_cloud(std::shared_ptr<const ParticleReport> cloud, const Placement& placement,
                 const QString& message);
  void set_selected(std::optional<std::size_t> particle);
  std::optional<std::size_t> selected() const { return selected_; }
  std::vector<LegendEntry> legend() const;

  QPointF place_of(Stage stage, std::size_t particle) const;
  QString tooltip_at(QPointF pointer) const override;

 protected:
  void drag(QPointF step, const QMouseEvent& event) override;
  void zoom(QPointF pointer, double factor) override;
  void click(QPointF pointer) override;
  void double_click() override;
  void paintEvent(QPaintEvent* event) override;

 private:
  void fit();
  QRectF area_of(Stage stage) const;
  Stage stage_at(QPointF pointer) const;
  double pixels_a_metre() const;
  QTransform view_from_world(Stage stage) const;
  /// Seen from above.
  QPointF ground_of(const Vec3f& point) const { return placement_(point).toPointF(); }
  QPointF ground_of(Stage stage, std::size_t particle) const;
  bool shows(Stage stage, std::size_t particle) const;
  std::optional<std::size_t> particle_at(QPointF pointer) const;
  QString note_on(Stage stage) const;

  void paint_stage(QPainter& painter, Stage stage) const;
  void paint_steps(QPainter& painter, Stage stage, const std::vector<TrailStep>& steps,
                   const QPen& pen) const;
  void paint_particles(QPainter& painter, Stage stage) const;
  void paint_scale_bar(QPainter& painter, const QRectF& area) const;

  const Legend* switches_;
  std::shared_ptr<const ParticleReport> cloud_;
  Placement placement_;
  QString message_;
  Ancestry ancestry_;
  std::vector<TrailStep> corrections_;
  std::optional<std::size_t> selected_;
  QPointF centre_;
  double reach_ = 1;  ///< From the centre to the nearest edge of a fitted view, in metres.
  double zoom_ = 1;
  QPointF shift_;  ///< Of the view from the cloud's centre, in metres.
};

}  // namespace slamscope
