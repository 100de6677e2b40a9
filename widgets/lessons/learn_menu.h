#pragma once

#include <QMenu>
#include <filesystem>
#include <functional>

namespace slamscope {

struct LessonEntry;

/// Where users keep lessons of their own. It need not exist.
std::filesystem::path user_lessons_folder();

/// The course, the lessons in the user's folder as it is when the menu opens, and the commands of
/// the open lesson.
class LearnMenu : public QMenu {
 public:
  using Open = std::function<void(const std::string& input)>;

  LearnMenu(const QList<QAction*>& commands, Open open, QWidget* parent);

 private:
  QAction* make_entry(const QString& number, const LessonEntry& lesson);
  void list_users_lessons();

  Open open_;
  QAction* commands_start_;
  QList<QAction*> users_;
};

}  // namespace slamscope
