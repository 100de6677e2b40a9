#pragma once

#include <QPointer>
#include <QWidget>
#include <map>
#include <string>

namespace slamscope {

struct LessonScene;

/// A ring around the panel that a lesson points at. It lies behind the panels and shows in the
/// gutters, so it covers nothing.
class Spotlight : public QWidget {
 public:
  /// By the names in kLessonPanels.
  using Panels = std::map<std::string, QWidget*>;

  Spotlight(QWidget& window, Panels panels);

  /// Also opens a collapsed panel, and scrolls to the scene's parameter.
  void point_at(const LessonScene& scene);
  void put_out();
  /// Null if it is out.
  QWidget* target() const { return target_; }
  /// False if the scene names a tab that its panel does not have.
  bool knows_tab(const LessonScene& scene) const;

 protected:
  bool eventFilter(QObject* watched, QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  void follow();

  Panels panels_;
  QPointer<QWidget> target_;
};

}  // namespace slamscope
