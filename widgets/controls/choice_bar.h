#pragma once

#include <QWidget>
#include <functional>
#include <vector>

class QToolButton;

namespace slamscope {

/// A row of buttons of which one is down.
class ChoiceBar : public QWidget {
 public:
  /// Called for a click, and not for choose().
  std::function<void()> on_clicked;

  /// The caption may be empty.
  explicit ChoiceBar(const QString& caption);

  /// The first is chosen at first.
  QToolButton* add(const QString& text, const QString& tooltip);
  int chosen() const;
  void choose(int index);

  /// For sessions. An unknown text chooses the first.
  std::string chosen_text() const;
  void choose_text(const std::string& text);

 private:
  std::vector<QToolButton*> buttons_;
};

}  // namespace slamscope
