#pragma once

#include <QWidget>

#include "widgets/boundary/switching_runs.h"

namespace slamscope {

/// The switching gain over the size of the prior error, with the errors of the cursor's frame on
/// it. The layer's edge can be dragged, and a click on an error selects its feature.
class GainView : public QWidget {
 public:
  /// One image axis of one accepted feature.
  struct Point {
    FeatureId feature = 0;
    double error = 0;
    double gain = 0;
    bool outside = false;
  };

  GainView(Workspace& workspace, std::shared_ptr<SwitchingRuns> runs);

  const std::vector<Point>& points() const { return points_; }
  QPointF place_of(double error, double gain) const;

 protected:
  void showEvent(QShowEvent* event) override;
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void leaveEvent(QEvent* event) override;

 private:
  struct Law {
    QColor color;
    SwitchingReport report;
  };

  void catch_up();
  void take(const FrameReport& report);
  void hover(std::optional<QPointF> pointer);
  const Point* pointed_at() const;
  QRectF area() const;
  void paint_axes(QPainter& painter) const;
  void paint_layer(QPainter& painter) const;
  void paint_curve(QPainter& painter, const Law& law, double width) const;
  void paint_points(QPainter& painter) const;

  Workspace* workspace_;
  std::shared_ptr<SwitchingRuns> runs_;
  RunId run_ = 0;
  QString name_;
  std::optional<Law> law_;
  std::vector<Law> others_;
  std::vector<Point> points_;
  bool awaiting_ = false;  ///< The last picture stays, paler, until the report comes.
  QSizeF reach_{1, 1};     ///< The ends of the two axes.
  std::optional<QPointF> pointer_;
  std::optional<LayerGrip> grip_;
};

}  // namespace slamscope
