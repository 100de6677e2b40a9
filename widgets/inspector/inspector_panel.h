#pragma once

#include "widgets/controls/card.h"

class QStackedWidget;
class QTabBar;

namespace slamscope {

class CovarianceView;
class StateFeed;
class StateTable;
class Workspace;

/// The inside of the current run at the cursor: one feature, the state, its covariance, or the
/// stages of the frame.
class InspectorPanel : public Card {
 public:
  InspectorPanel(Workspace& workspace, StateFeed& feed);

 protected:
  bool event(QEvent* event) override;

 private:
  /// States are only computed for someone who looks at them.
  void watch();
  bool shows_state() const;
  void show_state();
  void show_status();

  Workspace* workspace_;
  QTabBar* tabs_;
  QLabel* status_;
  QStackedWidget* pages_;
  QLabel* message_;
  StateTable* table_;
  CovarianceView* covariance_;
  StateFeed* feed_;
};

}  // namespace slamscope
