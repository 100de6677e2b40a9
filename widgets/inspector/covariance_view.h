#pragma once

#include "widgets/controls/canvas.h"
#include "widgets/inspector/state_entries.h"

namespace slamscope {

/// A state's correlation matrix as an image, with zoom and pan. Columns are in the rows' order.
class CovarianceView : public Canvas {
 public:
  std::function<void(std::optional<FeatureId>)> on_picked;

  CovarianceView();

  void show_state(std::shared_ptr<const StateView> state, std::optional<FeatureId> selected);
  /// From the matrix, in which x is the column, y the row, and a cell is one unit wide.
  QTransform view_from_matrix() const;
  /// Names the cell under the pointer and gives its correlation. Empty off the matrix.
  QString read_out_at(QPointF pointer) const;

 protected:
  void drag(QPointF step, const QMouseEvent& event) override;
  void zoom(QPointF pointer, double factor) override;
  void click(QPointF pointer) override;
  void double_click() override;
  QString tooltip_at(QPointF /*pointer*/) const override { return {}; }
  void mouseMoveEvent(QMouseEvent* event) override;
  void leaveEvent(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  int count() const { return static_cast<int>(entries_.size()); }
  const StateEntry& entry(int row) const { return entries_[static_cast<std::size_t>(row)]; }
  QRect square() const;
  std::optional<QPoint> cell_at(QPointF pointer) const;
  void pan(QPointF step);
  QImage cells() const;
  void paint_outlines(QPainter& painter) const;

  std::shared_ptr<const StateView> state_;
  std::vector<StateEntry> entries_;
  std::optional<FeatureId> selected_;
  double zoom_ = 1;
  QPointF corner_;  ///< The top left of the view, as a share of the matrix.
  std::optional<QPointF> pointer_;
};

}  // namespace slamscope
