#include "widgets/runs/fault_dialog.h"

#include <QBoxLayout>
#include <QDialogButtonBox>
#include <QLabel>
#include <QLineEdit>
#include <QMenu>
#include <QPushButton>
#include <QToolButton>

#include "core/model/input_error.h"
#include "widgets/controls/card.h"
#include "widgets/parameters/parameter_row.h"
#include "widgets/parameters/row_controls.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

/// To the millisecond, and never after the frame.
double start_of(const Workspace& workspace, int frame) {
  const Recording& recording = *workspace.dataset().recording;
  const Nanoseconds time = time_of(recording, frame) - time_of(recording, 0);
  const Nanoseconds milliseconds = time / kMillisecond;
  return static_cast<double>(milliseconds) / 1000;
}

Fault fault_over(const Workspace& workspace, FrameRange frames, FaultKind kind) {
  Fault fault = default_fault(kind, start_of(workspace, frames.first));
  if (frames.last + 1 < workspace.dataset().recording->frame_count())
    fault.to = start_of(workspace, frames.last + 1);
  return fault;
}

/// Of the first kind that fits the recording.
Fault fault_over(const Workspace& workspace, FrameRange frames) {
  const Recording& recording = *workspace.dataset().recording;
  const auto fitting = std::ranges::find_if(fault_kinds(), [&](const FaultInfo& info) {
    return fault_misfit(default_fault(info.kind), recording).empty();
  });
  return fault_over(workspace, frames,
                    fitting != fault_kinds().end() ? fitting->kind : FaultKind{});
}

}  // namespace

FaultDialog::FaultDialog(QWidget& parent, Workspace& workspace, FrameRange frames)
    : FaultDialog(parent, workspace, fault_over(workspace, frames), std::nullopt) {}

FaultDialog::FaultDialog(QWidget& parent, Workspace& workspace, const Fault& fault)
    : FaultDialog(parent, workspace, fault, fault) {}

FaultDialog::FaultDialog(QWidget& parent, Workspace& workspace, Fault fault,
                         std::optional<Fault> replaced)
    : QDialog(parent.window()),
      workspace_(&workspace),
      fault_(std::move(fault)),
      replaced_(std::move(replaced)),
      help_(make_label({}, "muted")),
      problem_(make_label({}, "problem")),
      settings_(new QWidget) {
  setAttribute(Qt::WA_DeleteOnClose);
  setWindowTitle(replaced_ ? "Edit the fault" : "Add a fault");
  connect(workspace_, &Workspace::opened, this, &QDialog::reject);
  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(16, 14, 16, 14);
  column->setSizeConstraint(QLayout::SetFixedSize);
  for (QLabel* label : {help_, problem_}) {
    label->setWordWrap(true);
    label->setFixedWidth(scaled(340));
  }
  (new QVBoxLayout(settings_))->setContentsMargins(0, 0, 0, 0);
  settings_->layout()->setSpacing(0);
  add_kinds(*column);
  column->addWidget(help_);
  column->addWidget(settings_);
  add_times(*column);
  add_runs(*column);
  column->addWidget(problem_);
  add_buttons(*column);
  show_kind();
}

void FaultDialog::add_kinds(QBoxLayout& column) {
  auto* menu = new QMenu(this);
  menu->setToolTipsVisible(true);
  for (const FaultInfo& info : fault_kinds()) {
    const QString label = to_qt(info.label);
    const QString misfit =
        to_qt(fault_misfit(default_fault(info.kind), *workspace_->dataset().recording));
    QAction* action = menu->addAction(
        button_text(misfit.isEmpty() ? label : label + " (" + misfit + ")"), this, [this, &info] {
          fault_ = default_fault(info.kind, fault_.from, fault_.to);
          show_kind();
        });
    action->setObjectName(to_qt(info.name));
    action->setToolTip(tooltip(label, to_qt(info.help)));
    action->setEnabled(misfit.isEmpty());
  }
  kind_ = make_menu_button({}, menu);
  kind_->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  column.addWidget(make_label("Fault", "title"));
  column.addWidget(kind_);
}

void FaultDialog::add_times(QBoxLayout& column) {
  const double end = start_of(*workspace_, workspace_->dataset().recording->frame_count() - 1);
  const auto add = [&](const char* key, const char* label, const char* help, double value,
                       const std::function<void(double)>& use) {
    const Parameter time{.key = key,
                         .label = label,
                         .unit = "s",
                         .max = std::max({end, value, 0.001}),
                         .help = help,
                         .default_value = value};
    column.addWidget(new ParameterRow(
        time, [use](const ParameterValue& edited, bool) { use(std::get<double>(edited)); }));
  };
  column.addSpacing(6);
  column.addWidget(make_label("When", "title"));
  add("from", "From", "The time since the first frame at which it begins.", fault_.from,
      [this](double time) { fault_.from = time; });
  add("to", "To", "When it is over. At the slider's end, it lasts through the last frame.",
      fault_.to.value_or(end),
      [this, end](double time) { fault_.to = time < end ? std::optional(time) : std::nullopt; });
}

void FaultDialog::add_runs(QBoxLayout& column) {
  column.addSpacing(6);
  column.addWidget(make_label("In these runs", "title"));
  for (const ShownRun& run : workspace_->runs()) {
    if (run.ghost) continue;
    auto* toggle = new Toggle;
    toggle->setObjectName(run.name);
    toggle->setAccessibleName(run.name);
    toggle->setChecked(!replaced_ ||
                       std::ranges::count(run.snapshot->spec->faults, *replaced_) > 0);
    chosen_[run.id()] = toggle;
    auto* row = new QHBoxLayout;
    row->addWidget(new Caption(run.name, {}), 1);
    row->addWidget(toggle);
    column.addLayout(row);
  }
}

void FaultDialog::add_buttons(QBoxLayout& column) {
  auto* buttons = new QDialogButtonBox;
  buttons->addButton(replaced_ ? "Apply" : "Add", QDialogButtonBox::AcceptRole);
  buttons->addButton("Cancel", QDialogButtonBox::RejectRole);
  connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
  connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
  if (replaced_) {
    connect(buttons->addButton("Remove", QDialogButtonBox::ResetRole), &QPushButton::clicked, this,
            [this, fault = *replaced_] {
              remove_fault(*workspace_, fault);
              reject();
            });
  }
  column.addSpacing(8);
  column.addWidget(buttons);
}

void FaultDialog::show_kind() {
  const FaultInfo& info = info_of(fault_.kind);
  kind_->setText(to_qt(info.label));
  help_->setText(to_qt(info.help));
  problem_->hide();
  qDeleteAll(settings_->findChildren<QWidget*>(Qt::FindDirectChildrenOnly));
  for (const Parameter& setting : info.settings) {
    auto* row = new ParameterRow(setting, [this, &setting](const ParameterValue& value, bool) {
      fault_.set(setting.key, value);
    });
    row->set_value(fault_.settings.at(setting.key));
    settings_->layout()->addWidget(row);
  }
}

QString FaultDialog::problem() const {
  for (const QLineEdit* entry : findChildren<QLineEdit*>()) {
    if (entry->property("invalid").toBool())
      return entry->accessibleName() + " needs a valid value";
  }
  if (std::ranges::none_of(chosen_, [](const auto& run) { return run.second->isChecked(); })) {
    return "choose at least one run";
  }
  try {
    check_fault(fault_);
  } catch (const InputError& error) {
    return error.what();
  }
  return to_qt(fault_misfit(fault_, *workspace_->dataset().recording));
}

void FaultDialog::accept() {
  if (const QString cause = problem(); !cause.isEmpty()) {
    problem_->setText(capitalised(cause) + ".");
    problem_->show();
    return;
  }
  workspace_->change_runs([this](RunId run, RunSpec& spec) {
    if (!chosen_.contains(run)) return;
    // It keeps its place, since the order of faults can matter.
    auto place =
        std::ranges::find_if(spec.faults, [&](const Fault& old) { return old == replaced_; });
    if (place != spec.faults.end()) place = spec.faults.erase(place);
    if (chosen_.at(run)->isChecked()) spec.faults.insert(place, fault_);
  });
  QDialog::accept();
}

void black_out(Workspace& workspace, FrameRange frames) {
  const Fault fault = fault_over(workspace, frames, FaultKind::blackout);
  workspace.change_runs([&](RunId, RunSpec& spec) {
    if (std::ranges::count(spec.faults, fault) == 0) spec.faults.push_back(fault);
  });
}

void remove_fault(Workspace& workspace, const Fault& fault) {
  workspace.change_runs([&](RunId, RunSpec& spec) { std::erase(spec.faults, fault); });
}

}  // namespace slamscope
