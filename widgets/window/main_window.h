#pragma once

#include <QThreadPool>
#include <QWidget>

#include "widgets/workspace/history.h"
#include "widgets/workspace/opening.h"
#include "widgets/workspace/player.h"

namespace slamscope {

class HeaderBar;

/// Lays the panels out around one workspace, and opens inputs into it.
class MainWindow : public QWidget {
 public:
  MainWindow();
  ~MainWindow() override;

  /// Returns at once. A failure is shown in a dialog and leaves the open work as it is.
  void open(const OpenRequest& request);
  void show_error(const QString& title, const QString& message);

  Workspace& workspace() { return workspace_; }
  Player& player() { return player_; }
  History& history() { return history_; }

 protected:
  void dragEnterEvent(QDragEnterEvent* event) override;
  void dropEvent(QDropEvent* event) override;

 private:
  Workspace workspace_;
  Player player_{workspace_};
  History history_{workspace_};
  HeaderBar* header_;
  int latest_request_ = 0;
  QThreadPool opener_;
};

/// Waits for the runs and for all that the panels asked for, then grabs the window.
QImage finished_picture(MainWindow& window);

}  // namespace slamscope
