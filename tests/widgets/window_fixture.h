#pragma once

#include <QAbstractButton>
#include <QAction>

#include <QtTest/qtest_widgets.h>
#include <QtTest/qtestkeyboard.h>
#include <QtTest/qtestmouse.h>
#include <gtest/gtest.h>

#include "tests/support/test_files.h"
#include "widgets/window/main_window.h"

namespace slamscope {

inline bool eventually(const std::function<bool()>& condition) {
  return QTest::qWaitFor(condition, 120'000);
}

inline int count_pixels(const QImage& image, const QColor& color, int tolerance = 12) {
  int count = 0;
  for (int y = 0; y < image.height(); ++y) {
    for (int x = 0; x < image.width(); ++x) {
      const QRgb pixel = image.pixel(x, y);
      const int distance =
          std::max({std::abs(qRed(pixel) - color.red()), std::abs(qGreen(pixel) - color.green()),
                    std::abs(qBlue(pixel) - color.blue())});
      if (distance <= tolerance) ++count;
    }
  }
  return count;
}

inline QImage picture_of(QWidget& widget) { return widget.grab().toImage(); }

inline void drag(QWidget& widget, QPoint from, QPoint to, Qt::MouseButton button = Qt::LeftButton) {
  QTest::mousePress(&widget, button, {}, from);
  QTest::mouseMove(&widget, (from + to) / 2);
  QTest::mouseMove(&widget, to);
  QTest::mouseRelease(&widget, button, {}, to);
}

inline void turn_wheel(QWidget& widget, QPointF at, int notches) {
  QWheelEvent event(at, widget.mapToGlobal(at), {}, {0, 120 * notches}, {}, {}, Qt::NoScrollPhase,
                    false);
  QApplication::sendEvent(&widget, &event);
}

/// The real window, on a short simulated flight.
class Window : public testing::Test {
 protected:
  Window() {
    window.resize(1366, 768);
    window.show();
    window.activateWindow();
    EXPECT_TRUE(QTest::qWaitForWindowActive(&window, 120'000));
  }

  /// `output` is "measurements" or "images".
  std::string flight(const std::string& output = "measurements", int seconds = 8) const {
    const std::string text = "version: 1\nduration: " + std::to_string(seconds) +
                             "\noutput: " + output +
                             "\nflight:\n  shape: eight\n  rests: [[0, 1]]\n";
    return "sim:" + scratch.write(output + ".yaml", text).string();
  }

  void open(const RunRequest& runs, int at_frame = 0) {
    bool opened = false;
    const QObject listener;
    QObject::connect(&workspace, &Workspace::opened, &listener, [&] { opened = true; });
    window.open({.runs = runs, .frame = at_frame});
    ASSERT_TRUE(eventually([&] { return opened; }));
    finish();
  }

  void finish() {
    ASSERT_TRUE(eventually([&] { return workspace.finished(); }));
  }

  /// The first of its type, and of this name if one is given.
  template <typename Widget>
  Widget& find(const QString& name = {}, const QWidget* parent = nullptr) {
    for (QWidget* child : (parent != nullptr ? parent : &window)->findChildren<QWidget*>(name)) {
      if (auto* found = dynamic_cast<Widget*>(child)) return *found;
    }
    throw std::runtime_error("no such widget: " + name.toStdString());
  }

  void click(const QString& button, const QWidget* parent = nullptr) {
    QTest::mouseClick(&find<QAbstractButton>(button, parent), Qt::LeftButton);
  }

  /// As if picked from a menu.
  void command(const QString& name) {
    for (QAction* action : window.findChildren<QAction*>()) {
      if (action->iconText() == name) return action->trigger();
    }
    throw std::runtime_error("no such command: " + name.toStdString());
  }

  /// To whichever widget has the focus.
  void press(Qt::Key key, Qt::KeyboardModifiers modifiers = {}) {
    QTest::keyClick(window.windowHandle(), key, modifiers);
  }

  int frame() const { return workspace.selection().frame(); }
  const RunSnapshot& run() const { return *workspace.current_run()->snapshot; }

  ScratchFolder scratch;
  MainWindow window;
  Workspace& workspace = window.workspace();
};

}  // namespace slamscope
