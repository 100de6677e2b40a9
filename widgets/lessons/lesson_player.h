#pragma once

#include <QObject>
#include <memory>

#include "core/playback/lessons/lesson.h"
#include "widgets/workspace/view_settings.h"

namespace slamscope {

class Document;
class Player;
class Workspace;

/// The place in the open lesson. It puts each scene on show in the workspace.
class LessonPlayer : public QObject {
  Q_OBJECT

 public:
  LessonPlayer(Workspace& workspace, Player& player, Document& document, QObject* parent);

  /// The lesson's input must be open. Steps count from 0.
  void start(std::shared_ptr<const Lesson> lesson, int step);
  /// The runs stay as they are, and the panels get their sizes back.
  void close();
  /// Gives the step's own state, whatever came before. Undo brings back runs that the student
  /// had changed.
  void go_to(int step);
  /// Does the exercise and gives its answer. The runs as they were stay as ghosts.
  void solve();

  /// Null if none is open, and then nothing below may be asked.
  const Lesson* lesson() const { return lesson_.get(); }
  int step_count() const { return static_cast<int>(lesson_->steps.size()); }
  int step_index() const { return index_; }
  const LessonStep& step() const { return lesson_->steps.at(static_cast<std::size_t>(index_)); }
  const LessonScene& scene() const;
  bool solved() const { return solved_; }
  bool can_solve() const;

 signals:
  void changed();

 private:
  void keep_first_sizes(const LessonScene& scene);
  void show_scene();
  void forget_ghosts();

  Workspace* workspace_;
  Player* player_;
  Document* document_;
  std::shared_ptr<const Lesson> lesson_;
  int index_ = 0;
  bool solved_ = false;
  ViewSettings first_sizes_;  ///< Of the splitters that the lesson moves, as they were before it.
};

}  // namespace slamscope
