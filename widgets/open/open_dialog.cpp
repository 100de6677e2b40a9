#include "widgets/open/open_dialog.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QProgressBar>
#include <QPushButton>
#include <QScreen>
#include <QStackedWidget>
#include <QToolButton>

#include "widgets/controls/card.h"
#include "widgets/open/estimator_boxes.h"
#include "widgets/open/finding.h"
#include "widgets/open/finding_view.h"
#include "widgets/open/path_field.h"
#include "widgets/open/recent_inputs.h"
#include "widgets/open/supplement_form.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

constexpr int kProgressSteps = 1000;

constexpr const char* kFormats =
    "Choose a file: a ROS 1 or ROS 2 bag, a video, a dataset's zip, a session or a lesson.\n"
    "Or a folder: EuRoC, TUM-VI, TUM RGB-D, KITTI, a ROS 2 bag, or images.";

}  // namespace

OpenDialog::OpenDialog(QWidget& window)
    : QDialog(&window),
      source_(new PathField("source", "Choose what to open", true)),
      pages_(new QStackedWidget),
      view_(new FindingView),
      form_(new SupplementForm(request_)),
      estimators_(new EstimatorBoxes),
      obstacle_(make_label({}, "problem")),
      status_(make_label({}, "muted")),
      progress_(new QProgressBar) {
  setObjectName("open");
  setWindowTitle("Open");
  source_->line().setPlaceholderText("A recording, a session file, or sim:SCENARIO");
  source_->on_edited = [this](const std::string& input) {
    request_ = as_last_opened(input);
    start_over();
    on_changed();
  };
  form_->on_changed = [this] { on_changed(); };
  estimators_->on_changed = [this] {
    show_state();
    // Other runs may not meet what stood in the way of these.
    obstacle_->isHidden() ? on_ticked() : on_changed();
  };
  auto* recent = new QMenu(this);
  list_recent_inputs(*recent, [this](const RunRequest& request) { pick(request); });
  auto* top = new QHBoxLayout;
  top->setSpacing(4);
  top->addWidget(source_, 1);
  top->addWidget(make_menu_button("Recent", recent));

  pages_->addWidget(make_start_page());
  pages_->addWidget(make_survey_page());
  obstacle_->setObjectName("obstacle");
  obstacle_->setWordWrap(true);
  obstacle_->setMinimumWidth(1);
  obstacle_->setMaximumHeight(scaled(120));
  obstacle_->setTextInteractionFlags(Qt::TextSelectableByMouse);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(16, 14, 16, 14);
  column->setSpacing(12);
  column->addLayout(top);
  column->addWidget(pages_, 1);
  column->addWidget(obstacle_);
  column->addLayout(make_footer());
  resize(QSize(scaled(960), scaled(660)).boundedTo(0.92 * window.screen()->availableSize()));
}

QWidget* OpenDialog::make_start_page() {
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(0, 0, 0, 0);
  column->setSpacing(4);
  const std::vector<RunRequest> recent = recent_inputs();
  if (!recent.empty()) column->addWidget(make_label("Recent", "title"));
  for (const RunRequest& request : recent) {
    QToolButton* button = make_button(recent_label(request), "");
    button->setObjectName("recent input");
    button->setToolTip(recent_tooltip(request));
    button->setEnabled(is_still_there(request));
    connect(button, &QToolButton::clicked, this, [this, request] { pick(request); });
    column->addWidget(button, 0, Qt::AlignLeft);
  }
  QLabel* formats = make_message();
  formats->setText(kFormats);
  column->addWidget(formats, 1);
  return page;
}

QWidget* OpenDialog::make_survey_page() {
  auto* choices = new QWidget;
  auto* column = new QVBoxLayout(choices);
  column->setContentsMargins(0, 0, 4, 0);
  column->setSpacing(12);
  column->addWidget(form_);
  column->addWidget(estimators_);
  column->addStretch(1);
  QScrollArea* side = make_scroll_area(choices);
  side->setFixedWidth(scaled(380));
  auto* page = new QWidget;
  auto* row = new QHBoxLayout(page);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(12);
  row->addWidget(view_, 1);
  row->addWidget(side);
  return page;
}

QLayout* OpenDialog::make_footer() {
  auto* buttons = new QDialogButtonBox(QDialogButtonBox::Cancel);
  open_ = buttons->addButton("Open", QDialogButtonBox::AcceptRole);
  open_->setObjectName("Open");
  open_->setDefault(true);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  connect(buttons, &QDialogButtonBox::accepted, this, [this] { on_open(); });
  progress_->setTextVisible(false);
  progress_->setRange(0, kProgressSteps);
  progress_->setFixedSize(scaled(200), scaled(6));
  status_->setObjectName("status");
  auto* row = new QHBoxLayout;
  row->addWidget(progress_);
  row->addWidget(status_, 1);
  row->addWidget(buttons);
  return row;
}

void OpenDialog::propose(const RunRequest& request) {
  request_ = request;
  source_->line().setText(to_qt(request.input));
  // Keys that were meant for the window must not replace the path.
  request.input.empty() ? source_->line().setFocus() : setFocus();
  start_over();
}

void OpenDialog::pick(const RunRequest& request) {
  propose(request);
  on_changed();
}

void OpenDialog::start_over() {
  pages_->setCurrentIndex(request_.input.empty() ? 0 : 1);
  view_->clear();
  form_->show_request();
  estimators_->propose(request_.estimators);
  picks_runs_ = false;
  show_obstacle({});
}

RunRequest OpenDialog::request() const {
  RunRequest request = request_;
  if (picks_runs_) request.estimators = estimators_->ticked();
  return request;
}

void OpenDialog::show_progress(const QString& doing, double share) {
  is_sound_ = false;
  show_state();
  status_->setText(share > 0 ? doing + " " + fixed(100 * share, 0) + " %" : doing);
  progress_->setValue(static_cast<int>(kProgressSteps * share));
  progress_->setVisible(share > 0);
}

void OpenDialog::show_finding(const Finding& found) {
  view_->show_finding(found);
  form_->show_finding(found);
  estimators_->show_finding(found);
  if (found.is_partial) return;
  show_obstacle(form_->mistake().empty() ? found.survey.obstacle : form_->mistake());
  is_sound_ = obstacle_->isHidden();
  picks_runs_ = found.survey.dataset && !found.brings_runs;
  show_state();
}

void OpenDialog::show_obstacle(const std::string& obstacle) {
  obstacle_->setText(in_dialog_terms(obstacle, request_.input));
  obstacle_->setVisible(!obstacle.empty());
  show_progress({});
}

void OpenDialog::show_state() {
  const bool lacks_runs = picks_runs_ && estimators_->ticked().empty();
  open_->setEnabled(is_sound_ && !lacks_runs);
  if (is_sound_) status_->setText(lacks_runs ? "No estimator is ticked." : "");
}

}  // namespace slamscope
