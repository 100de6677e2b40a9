#include "widgets/lessons/learn_menu.h"

#include <QStandardPaths>

#include "core/playback/lessons/lesson_catalogue.h"
#include "widgets/style/text.h"

namespace slamscope {

std::filesystem::path user_lessons_folder() {
  const QString data = QStandardPaths::writableLocation(QStandardPaths::GenericDataLocation);
  return (data + "/slamscope/lessons").toStdString();
}

LearnMenu::LearnMenu(const QList<QAction*>& commands, Open open, QWidget* parent)
    : QMenu("&Learn", parent), open_(std::move(open)) {
  setObjectName("learn");
  setToolTipsVisible(true);
  for (int number = 0; const LessonEntry& lesson : built_in_lessons()) {
    addAction(make_entry(QString("%1.  ").arg(++number), lesson));
  }
  addSeparator();
  commands_start_ = addSeparator();
  addActions(commands);
  connect(this, &QMenu::aboutToShow, this, &LearnMenu::list_users_lessons);
}

QAction* LearnMenu::make_entry(const QString& number, const LessonEntry& lesson) {
  constexpr int kMostCharacters = 80;
  // In a menu, a tab begins the key and an ampersand marks a letter.
  const QString title = to_qt(lesson.title).simplified();
  QString text = fontMetrics().elidedText(title, Qt::ElideRight,
                                          kMostCharacters * fontMetrics().averageCharWidth());
  auto* action = new QAction(number + text.replace('&', "&&"), this);
  action->setToolTip(tooltip(title, to_qt(lesson.summary)));
  connect(action, &QAction::triggered, this, [this, input = lesson.input] { open_(input); });
  return action;
}

void LearnMenu::list_users_lessons() {
  qDeleteAll(std::exchange(users_, {}));
  const std::filesystem::path folder = user_lessons_folder();
  for (const LessonEntry& lesson : lessons_in(folder)) users_ << make_entry({}, lesson);
  if (users_.empty()) {
    users_ << make_entry({}, {.title = "Your own lessons appear here",
                              .summary = "Put their files in " + folder.string()});
    users_.back()->setEnabled(false);
  }
  insertActions(commands_start_, users_);
}

}  // namespace slamscope
