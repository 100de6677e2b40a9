#pragma once

#include <QWidget>
#include <functional>

namespace slamscope {

/// A segment for each step of a lesson, filled up to the one on show. A click goes to a step.
class StepBar : public QWidget {
 public:
  std::function<void(int step)> on_picked;

  StepBar();
  void set_progress(int step, int count);
  QSize sizeHint() const override;

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;

 private:
  int step_ = 0;
  int count_ = 1;
};

}  // namespace slamscope
