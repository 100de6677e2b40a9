#pragma once

#include <functional>

#include "widgets/controls/card.h"

class QScrollArea;

namespace slamscope {

class LessonPlayer;
class Spotlight;
class StepBar;

/// The open lesson's step, beside the views. It is hidden while no lesson is open. Its actions()
/// are for a menu.
class LessonPanel : public Card {
 public:
  /// Asks for the course's next lesson to be opened, by its input.
  std::function<void(const std::string& input)> on_continue;

  LessonPanel(LessonPlayer& player, Spotlight& spotlight);

 private:
  void add_commands();
  QWidget* make_page();
  QWidget* make_exercise();
  QBoxLayout* make_footer();
  void fit_font();
  void show_step();
  void show_exercise();
  void go_on();

  LessonPlayer* player_;
  Spotlight* spotlight_;
  std::string sequel_;  ///< The input of the lesson after this one, if it has one.
  QAction* back_ = nullptr;
  QAction* next_ = nullptr;
  QAction* solve_ = nullptr;
  QAction* close_ = nullptr;
  QLabel* lesson_title_;
  QLabel* summary_;
  QLabel* step_title_;
  QLabel* text_;
  QLabel* problem_;
  QLabel* task_;
  QLabel* answer_;
  QWidget* exercise_ = nullptr;
  QToolButton* solve_button_ = nullptr;
  StepBar* steps_;
  QScrollArea* scroll_;
};

}  // namespace slamscope
