#pragma once

#include <QWidget>

class QLabel;
class QScrollArea;

namespace slamscope {

class ChoiceBar;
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
  QLabel* message_;
  QScrollArea* scroll_;
  StageSheet* sheet_;
};

}  // namespace slamscope
