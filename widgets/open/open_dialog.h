#pragma once

#include <QDialog>

#include "core/playback/requests/run_request.h"

class QLabel;
class QProgressBar;
class QStackedWidget;

namespace slamscope {

class EstimatorBoxes;
struct Finding;
class FindingView;
class PathField;
class SupplementForm;

/// Lets the user put a request together, and shows what its input holds. It reads nothing itself.
class OpenDialog : public QDialog {
 public:
  /// The input, or what is added to it, has changed and should be surveyed.
  std::function<void()> on_changed;
  /// The user has a say in the runs, which needs no new survey.
  std::function<void()> on_ticked;
  std::function<void()> on_open;

  explicit OpenDialog(QWidget& window);

  /// Starts over with this one, without calling `on_changed`.
  void propose(const RunRequest& request);
  /// With the estimators that are ticked.
  RunRequest request() const;

  /// Open is disabled from now until a whole finding is shown. A `share` of 0 is an unknown one.
  void show_progress(const QString& doing, double share = 0);
  void show_finding(const Finding& found);
  void show_obstacle(const std::string& obstacle);

 private:
  QWidget* make_start_page();
  QWidget* make_survey_page();
  QLayout* make_footer();
  void start_over();
  void pick(const RunRequest& request);
  void show_state();

  RunRequest request_;
  PathField* source_;
  QStackedWidget* pages_;
  FindingView* view_;
  SupplementForm* form_;
  EstimatorBoxes* estimators_;
  QLabel* obstacle_;
  QLabel* status_;
  QProgressBar* progress_;
  QPushButton* open_ = nullptr;
  bool is_sound_ = false;  ///< The request as it stands was found to open.
  bool picks_runs_ = false;
};

}  // namespace slamscope
