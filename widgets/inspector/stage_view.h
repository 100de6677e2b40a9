#pragma once

#include <QWidget>

namespace slamscope {

class ChoiceBar;
class MessageOrContent;
class StageSheet;
class Workspace;

/// Steps inside the cursor's frame: each stage's equations and numbers, for the current run. Its
/// actions() do the stepping, and the stage is kept in the session's view.
class StageView : public QWidget {
 public:
  explicit StageView(Workspace& workspace);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  QWidget* make_bar();
  void keep_stage();
  void show_stage();

  Workspace* workspace_;
  ChoiceBar* choices_;
  StageSheet* sheet_;
  MessageOrContent* page_;
};

}  // namespace slamscope
