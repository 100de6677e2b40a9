#pragma once

#include <QSet>

#include "widgets/workspace/workspace.h"

namespace slamscope {

/// Follows the cursor with the current run's inner state. Each one has to be recomputed from a
/// checkpoint, so it asks for one at a time, rests between them, and asks for none unless wanted.
/// Panels share one feed, since the engine serves only the newest request.
class StateFeed : public QObject {
  Q_OBJECT

 public:
  StateFeed(Workspace& workspace, QObject* parent);

  void set_wanted(const QObject* by, bool wanted);
  /// The last that came, which may lag behind the cursor. Null if there is none of this run.
  const std::shared_ptr<const StateView>& state() const { return state_; }
  int frame() const { return shown_.frame; }
  /// Whether the cursor is within the run, so that a state will come.
  bool covered() const { return covered_; }

 signals:
  void changed();

 private:
  struct Question {
    RunId run = -1;
    int revision = 0;
    int frame = 0;

    bool operator==(const Question&) const = default;
  };

  void catch_up();
  void drop_state();

  Workspace* workspace_;
  QSet<const QObject*> wanted_by_;
  bool covered_ = false;
  std::optional<Question> asked_;
  Question shown_;
  std::shared_ptr<const StateView> state_;
  QTimer rest_;
};

}  // namespace slamscope
