#pragma once

#include "widgets/workspace/workspace.h"

namespace slamscope {

/// Undo and redo, as saved states of the runs.
class History : public QObject {
 public:
  explicit History(Workspace& workspace);

  bool can_undo() const { return !past_.empty(); }
  bool can_redo() const { return !future_.empty(); }
  void undo() { travel(past_, future_); }
  void redo() { travel(future_, past_); }

 private:
  using States = std::vector<RunStates>;

  void travel(States& from, States& to);

  Workspace* workspace_;
  States past_;
  States future_;
};

}  // namespace slamscope
