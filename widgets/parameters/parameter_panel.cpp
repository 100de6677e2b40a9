#include "widgets/parameters/parameter_panel.h"

#include <QBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QScrollArea>
#include <QToolButton>

#include "core/playback/requests/given_poses.h"
#include "widgets/parameters/parameter_row.h"
#include "widgets/style/icons.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

using Group = std::pair<QString, std::vector<const Parameter*>>;

/// The featured ones under no title, then the rest by the first part of their keys.
std::vector<Group> groups_of(const std::vector<Parameter>& parameters) {
  std::vector<Group> groups(1);
  for (const Parameter& parameter : parameters) {
    const QString title = parameter.featured ? "" : to_qt(parameter.key).section('.', 0, 0);
    auto group = std::ranges::find(groups, title, &Group::first);
    if (group == groups.end()) group = groups.insert(group, {title, {}});
    group->second.push_back(&parameter);
  }
  return groups;
}

QToolButton* make_fold(const QString& title, QWidget* content, bool open) {
  constexpr int kLongestAcronym = 3;
  const bool acronym = (title.size() <= kLongestAcronym && title != "map") || title == "svsf";
  QToolButton* fold =
      make_button(acronym ? title.toUpper() : capitalised(title).replace('_', ' '), "section");
  fold->setObjectName(title);
  fold->setToolButtonStyle(Qt::ToolButtonTextBesideIcon);
  fold->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
  fold->setIconSize({12, 12});
  fold->setCheckable(true);
  fold->setChecked(open);
  const auto show = [fold, content](bool on) {
    fold->setIcon(icon(on ? Icon::unfolded : Icon::folded));
    content->setVisible(on);
  };
  show(open);
  QObject::connect(fold, &QToolButton::toggled, content, show);
  return fold;
}

}  // namespace

ParameterPanel::ParameterPanel(Workspace& workspace)
    : Card("Parameters"),
      workspace_(&workspace),
      scroll_(make_scroll_area()),
      presets_(new QMenu(this)) {
  follow_scale(this, [this] { setMinimumWidth(scaled(250)); });
  presets_->setObjectName("presets");
  presets_->setToolTipsVisible(true);
  heading()->addWidget(make_menu_button("Presets", presets_));
  add_scope_switch();
  body()->addWidget(scroll_, 1);
  connect(workspace_, &Workspace::opened, this, [this] { variant_values_.clear(); });
  connect(workspace_, &Workspace::runs_changed, this, &ParameterPanel::show_values);
  connect(&workspace.selection(), &Selection::frame_changed, this, &ParameterPanel::show_values);
}

void ParameterPanel::add_scope_switch() {
  auto* row = new QHBoxLayout;
  row->setContentsMargins(11, 2, 5, 6);
  row->setSpacing(2);
  row->addWidget(make_label("Apply", "muted"));
  row->addSpacing(6);
  const auto add = [&](const QString& text, const QString& help) {
    QToolButton* button = make_button(text, "choice");
    button->setObjectName(text);
    button->setToolTip(tooltip(capitalised(text), help));
    button->setCheckable(true);
    button->setAutoExclusive(true);
    button->setSizePolicy(QSizePolicy::Expanding, QSizePolicy::Fixed);
    row->addWidget(button);
    return button;
  };
  add("from start", "A change runs the whole recording again.")->setChecked(true);
  connect(add("from here", "A change takes effect at the cursor. Earlier frames stay as they are."),
          &QToolButton::toggled, workspace_, &Workspace::set_tuning_from_here);
  body()->addLayout(row);
}

ParameterPanel::Section ParameterPanel::make_section(
    const QString& title, const std::vector<const Parameter*>& parameters, bool open) {
  const auto column_in = [](QWidget* widget, int bottom_margin) {
    auto* layout = new QVBoxLayout(widget);
    layout->setContentsMargins(0, 0, 0, bottom_margin);
    layout->setSpacing(0);
    return layout;
  };
  Section section{new QWidget};
  auto* rows = new QWidget;
  QBoxLayout* list = column_in(rows, 4);
  for (const Parameter* parameter : parameters) {
    section.rows.push_back(new ParameterRow(
        *parameter, [this, parameter](const ParameterValue& value, bool continued) {
          workspace_->tune({{parameter->key, value}}, continued);
        }));
    list->addWidget(section.rows.back());
  }
  QBoxLayout* column = column_in(section.widget, 0);
  column->addWidget(rows);
  if (!title.isEmpty()) column->insertWidget(0, make_fold(title, rows, open));
  return section;
}

void ParameterPanel::build(const EstimatorInfo* estimator) {
  estimator_ = estimator;
  sections_.clear();
  variant_values_.clear();
  presets_->clear();
  auto* content = new QWidget;
  auto* layout = new QVBoxLayout(content);
  layout->setContentsMargins(11, 0, 8, 0);
  layout->setSpacing(0);
  if (estimator == nullptr) {
    layout->addWidget(make_label("Add an estimator to begin.", "muted"));
  } else {
    constexpr std::size_t kRowsOpenAtFirst = 8;
    std::size_t rows = 0;
    for (const auto& [title, parameters] : groups_of(estimator->parameters)) {
      sections_.push_back(make_section(title, parameters, rows < kRowsOpenAtFirst));
      layout->addWidget(sections_.back().widget);
      rows += parameters.size();
    }
    presets_->addAction("Defaults", this, [this] {
      workspace_->tune(
          defaults_given(estimator_->parameters,
                         default_run_on(*workspace_->dataset().recording, *estimator_).values));
    });
    for (const Preset& preset : estimator->presets) {
      presets_
          ->addAction(to_qt(preset.name), this,
                      [this, &preset] { workspace_->tune(preset.values); })
          ->setToolTip(tooltip(to_qt(preset.name), to_qt(preset.help)));
    }
  }
  layout->addStretch();
  // The old rows may be in the middle of an event of their own.
  if (QWidget* old = scroll_->takeWidget()) old->deleteLater();
  scroll_->setWidget(content);
}

void ParameterPanel::show_values() {
  const ShownRun* run = workspace_->current_run();
  const EstimatorInfo* estimator = run != nullptr ? run->snapshot->spec->estimator : nullptr;
  if (estimator != estimator_ || scroll_->widget() == nullptr) build(estimator);
  set_note(run != nullptr ? run->name : "");
  if (run == nullptr) return;
  const ParameterValues values = run->snapshot->spec->values_at(workspace_->selection().frame());
  if (values != variant_values_) show_variant(values);
  for (const Section& section : sections_) {
    for (ParameterRow* row : section.rows) row->set_value(values.at(row->parameter().key));
  }
}

void ParameterPanel::show_variant(const ParameterValues& values) {
  variant_values_ = values;
  const Variant variant = estimator_->variant_for(workspace_->dataset().recording->rig(), values);
  const ParameterValues defaults = defaults_given(estimator_->parameters, values);
  for (const Section& section : sections_) {
    for (ParameterRow* row : section.rows) {
      const std::string& key = row->parameter().key;
      row->set_default(defaults.at(key));
      row->setVisible(!row->parameter().retired &&
                      std::ranges::count(variant.unused_keys, key) == 0);
    }
    section.widget->setHidden(std::ranges::all_of(section.rows, &QWidget::isHidden));
  }
}

}  // namespace slamscope
