#pragma once

#include <QAbstractButton>
#include <QSlider>

namespace slamscope {

/// Jumps to where it is pressed, and leaves the wheel to scroll the panel.
class Slider : public QSlider {
 public:
  explicit Slider(int steps);

 protected:
  void wheelEvent(QWheelEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseMoveEvent(QMouseEvent* event) override;
  void mouseReleaseEvent(QMouseEvent* event) override;
};

class Toggle : public QAbstractButton {
 public:
  Toggle();

 protected:
  void paintEvent(QPaintEvent* event) override;
};

/// A label and its symbol. The label gives way when there is little room.
class Caption : public QWidget {
 public:
  Caption(QString label, QString symbol) : label_(std::move(label)), symbol_(std::move(symbol)) {}

 protected:
  void paintEvent(QPaintEvent* event) override;

 private:
  QString label_;
  QString symbol_;
};

}  // namespace slamscope
