#include "widgets/experiments/axis_row.h"

#include <QCheckBox>
#include <QComboBox>
#include <QGridLayout>
#include <QLabel>
#include <QLineEdit>
#include <QSpinBox>

#include "core/model/input_error.h"
#include "widgets/controls/card.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

bool is_number(const Parameter& parameter) {
  return std::holds_alternative<double>(parameter.default_value) ||
         std::holds_alternative<int>(parameter.default_value);
}

double number_in(const QLineEdit& field, const Parameter& parameter) {
  // A decimal comma is what many keyboards type.
  const std::string text = field.text().trimmed().replace(',', '.').toStdString();
  return to_qt(format_value(parse_value(parameter, text))).toDouble();
}

}  // namespace

AxisRow::AxisRow(QGridLayout& form, const QString& name, bool optional)
    : QObject(&form),
      optional_(optional),
      keys_(new QComboBox),
      from_(new QLineEdit),
      to_(new QLineEdit),
      steps_(new QSpinBox),
      logarithmic_(new QCheckBox("log")) {
  keys_->setObjectName(name);
  keys_->setSizeAdjustPolicy(QComboBox::AdjustToMinimumContentsLengthWithIcon);
  keys_->setMaxVisibleItems(20);
  steps_->setButtonSymbols(QAbstractSpinBox::NoButtons);
  steps_->setRange(2, 50);
  steps_->setValue(6);
  steps_->setPrefix("× ");
  steps_->setObjectName(name + " steps");
  steps_->setToolTip("How many values");
  from_->setObjectName(name + " from");
  from_->setToolTip("The first value");
  to_->setObjectName(name + " to");
  to_->setToolTip("The last value");
  logarithmic_->setToolTip("Steps of equal ratio");
  auto* range = new QHBoxLayout;
  for (QWidget* part :
       std::initializer_list<QWidget*>{from_, make_label("to", "muted"), to_, steps_, logarithmic_})
    range->addWidget(part);
  const int row = form.rowCount();
  form.addWidget(make_label(name, "muted"), row, 0);
  form.addWidget(keys_, row, 1);
  form.addLayout(range, row + 1, 1);
  connect(keys_, &QComboBox::currentIndexChanged, this, &AxisRow::suggest_range);
}

void AxisRow::offer(const RunSpec& run, const std::string& preferred) {
  const EstimatorInfo* before = std::exchange(run_, run).estimator;
  if (before == run.estimator) return;
  std::vector<Parameter> parameters = run.estimator->parameters;
  std::ranges::stable_partition(parameters, &Parameter::featured);
  const QSignalBlocker quiet(keys_);
  keys_->clear();
  if (optional_) keys_->addItem("nothing");
  for (const Parameter& parameter : parameters) {
    const QString key = to_qt(parameter.key);
    keys_->addItem(parameter.symbol.empty() ? key : key + "  " + to_qt(parameter.symbol), key);
    keys_->setItemData(keys_->count() - 1, tooltip(to_qt(parameter.label), to_qt(parameter.help)),
                       Qt::ToolTipRole);
  }
  keys_->setCurrentIndex(std::max(0, keys_->findData(to_qt(preferred))));
  suggest_range();
}

const Parameter* AxisRow::chosen() const {
  const std::string key = keys_->currentData().toString().toStdString();
  return key.empty() ? nullptr : &find_parameter(run_.estimator->parameters, key);
}

void AxisRow::suggest_range() {
  const Parameter* parameter = chosen();
  const bool ranged = parameter != nullptr && is_number(*parameter);
  for (QWidget* part : std::initializer_list<QWidget*>{from_, to_, steps_, logarithmic_})
    part->setEnabled(ranged);
  from_->clear();
  to_->clear();
  if (!ranged) return;
  const double now = to_qt(format_value(run_.values.at(parameter->key))).toDouble();
  const bool whole = std::holds_alternative<int>(parameter->default_value);
  // A short range is taken whole, and of a long one the part around the present value.
  const bool around = now > 0 && (parameter->logarithmic || parameter->max > 10 * now);
  const double reach = whole ? 3 : 10;
  const auto text = [&](double near, double far) {
    const double value = around ? std::clamp(near, parameter->min, parameter->max) : far;
    return whole ? fixed(value, 0) : QString::number(value, 'g', 4);
  };
  from_->setText(text(now / reach, parameter->min));
  to_->setText(text(now * reach, parameter->max));
  logarithmic_->setChecked(around && from_->text().toDouble() > 0);
}

std::optional<SweepAxis> AxisRow::axis() const {
  const Parameter* parameter = chosen();
  if (parameter == nullptr) return std::nullopt;
  if (!parameter->choices.empty()) return listed_axis(parameter->key, parameter->choices);
  if (!is_number(*parameter)) return listed_axis(parameter->key, {"false", "true"});
  return ranged_axis(parameter->key, {number_in(*from_, *parameter), number_in(*to_, *parameter),
                                      steps_->value(), logarithmic_->isChecked()});
}

}  // namespace slamscope
