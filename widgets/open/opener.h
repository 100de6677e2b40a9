#pragma once

#include <QTimer>

#include "widgets/open/finding.h"
#include "widgets/workspace/background_work.h"

namespace slamscope {

class HeaderBar;
class MainWindow;
class OpenDialog;

/// Takes a request to an open workspace. It reads off the window's thread, and turns to the user
/// when something is lacking, has moved or takes long. A new request replaces the one under way.
class Opener : public QObject {
 public:
  using Then = std::function<void(const Session&)>;

  /// How long a recording is read before the dialog shows how far that is.
  std::chrono::milliseconds patience{1000};

  /// It becomes a child of `window`.
  Opener(MainWindow& window, HeaderBar& header);

  /// What is opened with `then` is the program's own, and is not listed among the recent inputs.
  void open(const OpenRequest& request, const Then& then = {}, const Moves& moves = {});
  /// Shows the dialog, which opens nothing until the user says so.
  void ask(const RunRequest& proposal = {});
  /// Never waits for the reading to stop.
  void cancel();

 private:
  struct Job {
    OpenRequest request;
    Then then;
    Moves moves;
    bool by_itself = false;  ///< It is opened as soon as it has been read.
  };

  void survey();
  void show_progress(double share);
  void take(const Finding& found);
  void show_dialog();
  void follow_dialog();
  void finish();
  void show(const Opened& opened);
  void fail(const QString& cause);
  void ask_where(const std::vector<MissingFile>& missing);

  MainWindow* window_;
  HeaderBar* header_;
  OpenDialog* dialog_ = nullptr;
  Job job_;
  std::optional<Finding> found_;
  bool is_outdated_ = false;  ///< The survey under way is of an earlier form of the request.
  QTimer impatience_;
  QTimer typing_pause_;
  BackgroundWork work_;
};

}  // namespace slamscope
