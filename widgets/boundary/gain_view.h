#pragma once

#include <QWidget>

#include "widgets/boundary/switching_runs.h"
#include "widgets/workspace/shown_run.h"

namespace slamscope {

/// The switching gain over the size of the prior error, with the errors of the cursor's frame on
/// it. The layer's edge can be dragged, and a click on an error selects its feature.
class GainView : public QWidget {
 public:
  /// One axis of an accepted feature, or of a measured pose.
  struct Point {
    std::optional<FeatureId> feature;
    double error = 0;
    double gain = 0;
    bool outside = false;
    QString name;
  };

  /// For a run with layers about its poses, it shows the one at `pose_layer`.
  GainView(Workspace& workspace, std::shared_ptr<SwitchingRuns> runs, std::size_t pose_layer);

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
    ShownRun run;  ///< For its colour, which is another on paper.
    SwitchingReport report;
  };

  void catch_up();
  /// Empty if the report has none.
  std::optional<SwitchingReport> law_in(const FrameReport& report) const;
  const FusionReport::Layer* pose_layer_in(const FrameReport& report) const;
  void take_points(const FrameReport& report);
  void fit_axes();
  void hover(std::optional<QPointF> pointer);
  const Point* pointed_at() const;
  QRectF area() const;
  void paint_axes(QPainter& painter) const;
  void paint_layer(QPainter& painter) const;
  void paint_curve(QPainter& painter, const Law& law, double width) const;
  void paint_points(QPainter& painter) const;

  Workspace* workspace_;
  std::shared_ptr<SwitchingRuns> runs_;
  std::size_t pose_layer_;
  RunId run_ = 0;
  QString title_;
  QString unit_;
  LayerResizer resize_;
  std::optional<Law> law_;
  std::vector<Law> others_;
  std::vector<Point> points_;
  bool awaiting_ = false;  ///< The last picture stays, paler, until the report comes.
  QSizeF reach_{1, 1};     ///< The ends of the two axes.
  std::optional<QPointF> pointer_;
  std::optional<LayerGrip> grip_;
};

}  // namespace slamscope
