#pragma once

#include <QWidget>

namespace slamscope {

/// A painted view that is dragged, zoomed, clicked and asked for tooltips.
class Canvas : public QWidget {
 public:
  Canvas();

 protected:
  virtual void drag(QPointF step, const QMouseEvent& event) = 0;
  /// A factor above 1 moves closer.
  virtual void zoom(QPointF pointer, double factor) = 0;
  /// A press and release with no drag between them.
  virtual void click(QPointF pointer) = 0;
  virtual void double_click() = 0;
  /// Empty where there is nothing to tell.
  virtual QString tooltip_at(QPointF pointer) const = 0;

  /// Text in the middle of the view, for when there is nothing else to show.
  void paint_message(QPainter& painter, const QString& message) const;
  /// Text on a small plate at the top.
  void paint_notice(QPainter& painter, const QString& notice) const;

  bool event(QEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void wheelEvent(QWheelEvent* event) override;

 private:
  QPointF last_pointer_;
  bool dragged_ = false;
};

/// The zoom that a turn of the wheel asks for.
double zoom_factor(const QWheelEvent& event);

}  // namespace slamscope
