#include "widgets/controls/choice_bar.h"

#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "widgets/controls/card.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

/// Where room is short, it gives up its padding and keeps its text.
class ChoiceButton : public QToolButton {
 public:
  QSize sizeHint() const override { return padded(20); }
  QSize minimumSizeHint() const override { return padded(6); }

 private:
  QSize padded(int padding) const {
    return {fontMetrics().horizontalAdvance(text()) + padding, QToolButton::sizeHint().height()};
  }
};

}  // namespace

ChoiceBar::ChoiceBar(const QString& caption) {
  setSizePolicy(QSizePolicy::Maximum, QSizePolicy::Fixed);
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 4, 0);
  row->setSpacing(2);
  if (caption.isEmpty()) return;
  row->addWidget(make_label(caption, "muted"));
  row->addSpacing(4);
}

QToolButton* ChoiceBar::add(const QString& text, const QString& tooltip) {
  auto* button = new ChoiceButton;
  button->setText(text);
  button->setProperty("role", "choice");
  button->setFocusPolicy(Qt::TabFocus);
  button->setSizePolicy(QSizePolicy::Maximum, QSizePolicy::Fixed);
  button->setObjectName(text);
  button->setFont(small_font());
  button->setToolTip(tooltip);
  button->setCheckable(true);
  button->setAutoExclusive(true);
  button->setChecked(buttons_.empty());
  connect(button, &QToolButton::clicked, this, [this] { on_clicked(); });
  layout()->addWidget(button);
  buttons_.push_back(button);
  return button;
}

int ChoiceBar::chosen() const {
  return static_cast<int>(std::ranges::find(buttons_, true, &QToolButton::isChecked) -
                          buttons_.begin());
}

void ChoiceBar::choose(int index) {
  buttons_.at(static_cast<std::size_t>(index))->setChecked(true);
}

std::string ChoiceBar::chosen_text() const {
  return buttons_.at(static_cast<std::size_t>(chosen()))->text().toStdString();
}

void ChoiceBar::choose_text(const std::string& text) {
  const auto found = std::ranges::find(buttons_, to_qt(text), &QToolButton::text);
  (found == buttons_.end() ? buttons_.front() : *found)->setChecked(true);
}

}  // namespace slamscope
