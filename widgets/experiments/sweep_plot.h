#pragma once

#include "core/experiments/sweep/scores.h"
#include "widgets/controls/canvas.h"

namespace slamscope {

/// A sweep of one run: a curve over one axis, or a heat map over two.
class SweepPlot : public Canvas {
 public:
  std::function<void(std::size_t point)> on_picked;

  /// A null plan shows an invitation.
  void show_scores(std::shared_ptr<const SweepPlan> plan, std::vector<PointScore> scores,
                   const QString& measure, const QColor& color);
  const std::vector<PointScore>& scores() const { return scores_; }
  /// Of a heat map its cell, and of a curve its column.
  QRectF area_of(std::size_t point) const;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void drag(QPointF /*step*/, const QMouseEvent& /*event*/) override {}
  void zoom(QPointF /*pointer*/, double /*factor*/) override {}
  void click(QPointF pointer) override;
  void double_click() override {}
  QString tooltip_at(QPointF pointer) const override;

 private:
  bool is_heat_map() const { return plan_->sweep.axes.size() > 1; }
  std::size_t rows() const { return is_heat_map() ? plan_->sweep.axes[1].values.size() : 1; }
  QRectF frame() const;
  std::optional<std::size_t> point_at(QPointF pointer) const;
  QString title_of(const SweepAxis& axis) const;
  void paint_axes(QPainter& painter) const;
  void paint_heat_map(QPainter& painter) const;
  void paint_curve(QPainter& painter) const;

  std::shared_ptr<const SweepPlan> plan_;
  std::vector<PointScore> scores_;
  QString measure_;
  QColor color_;
  std::optional<std::size_t> picked_;
};

}  // namespace slamscope
