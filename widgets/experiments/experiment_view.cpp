#include "widgets/experiments/experiment_view.h"

#include <QBoxLayout>
#include <QLabel>
#include <QScrollArea>
#include <QSpinBox>
#include <QToolButton>

#include "core/model/input_error.h"
#include "widgets/controls/card.h"
#include "widgets/style/text.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

/// As wide as its form needs, and as low as it must be.
class FormArea : public QScrollArea {
 public:
  explicit FormArea(QWidget* form) {
    setWidget(form);
    form->setAutoFillBackground(false);
    viewport()->setAutoFillBackground(false);
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setSizePolicy(QSizePolicy::Fixed, QSizePolicy::Ignored);
  }

  QSize sizeHint() const override { return {fontMetrics().horizontalAdvance('0') * 39, 0}; }
};

}  // namespace

ExperimentView::ExperimentView(Workspace& workspace)
    : workspace_(&workspace),
      form_(new QGridLayout),
      buttons_(new QHBoxLayout),
      button_(make_button("Start", "field")),
      status_(make_label({}, "muted")) {
  button_->setObjectName("start");
  button_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  status_->setObjectName("status");
  status_->setWordWrap(true);
  status_->setAlignment(Qt::AlignTop);
  form_->setSpacing(4);
  buttons_->addWidget(button_);
  auto* side = new QWidget;
  auto* column = new QVBoxLayout(side);
  column->setContentsMargins(10, 4, 4, 4);
  column->addLayout(form_);
  column->addLayout(buttons_);
  column->addWidget(status_, 1);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 1, 4);
  row->addWidget(new FormArea(side));

  connect(button_, &QToolButton::clicked, this, &ExperimentView::start_or_stop);
  work_.on_ended = [this](const QString& failure) {
    if (!failure.isEmpty()) set_status(capitalised(failure), true);
    show_state();
  };
  connect(workspace_, &Workspace::opened, this, [this] {
    work_.stop();
    set_status({});
    clear();
    show_state();
  });
}

void ExperimentView::set_picture(QWidget* picture) {
  static_cast<QBoxLayout*>(layout())->addWidget(picture, 1);
}

void ExperimentView::set_status(const QString& text, bool problem) {
  status_->setText(text);
  restyle(*status_, "role", problem ? "problem" : "muted");
}

QSpinBox* ExperimentView::make_count(const QString& name, int least, int most, int value) {
  auto* count = new QSpinBox;
  count->setObjectName(name);
  count->setButtonSymbols(QAbstractSpinBox::NoButtons);
  count->setRange(least, most);
  count->setValue(value);
  return count;
}

void ExperimentView::start_or_stop() {
  try {
    if (running()) {
      work_.stop();
    } else if (workspace_->current_run() != nullptr) {
      start();
    }
  } catch (const InputError& error) {
    set_status(error.what(), true);
  }
  show_state();
}

void ExperimentView::show_state() { button_->setText(running() ? "Stop" : "Start"); }

}  // namespace slamscope
