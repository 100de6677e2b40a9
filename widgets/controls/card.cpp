#include "widgets/controls/card.h"

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QScrollArea>
#include <QStyle>
#include <QToolButton>

#include "widgets/style/scale.h"

namespace slamscope {
namespace {

class Note : public QLabel {
 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    const QRect area = rect().adjusted(std::max(indent(), 0), 0, 0, 0);
    const QString shown = fontMetrics().elidedText(text(), Qt::ElideRight, area.width());
    // A letter or two say nothing.
    constexpr int kFewestLetters = 5;
    if (shown != text() && shown.size() < kFewestLetters) return;
    QPainter(this).drawText(area, static_cast<int>(alignment()), shown);
  }
};

}  // namespace

Card::Card(const QString& title) : heading_(new QHBoxLayout), body_(new QVBoxLayout(this)) {
  setObjectName("card");
  setAccessibleName(title);
  setFocusPolicy(Qt::ClickFocus);  // A click anywhere ends typing, and gives the keys back.
  body_->setContentsMargins(0, 0, 0, 4);
  body_->setSpacing(0);
  auto* headroom = new QSpacerItem(0, 0);
  body_->addSpacerItem(headroom);
  follow_scale(this, [this, headroom] {
    headroom->changeSize(0, scaled(6) - 6, QSizePolicy::Minimum, QSizePolicy::Fixed);
    body_->invalidate();
  });
  body_->addLayout(heading_);
  heading_->setContentsMargins(11, 0, 5, 0);
  heading_->setSpacing(2);
  heading_->addStrut(31);
  if (title.isEmpty()) return;
  note_ = make_note();
  heading_->addWidget(make_label(title, "title"));
  heading_->addSpacing(6);
  heading_->addWidget(note_, 1);
  heading_->addSpacing(6);
}

void Card::set_note(const QString& note) { note_->setText(note); }

QAction* Card::add_tool(const QIcon& icon, const QString& name, const QKeySequence& key) {
  auto* action = new QAction(icon, name, this);
  action->setObjectName(name);
  action->setShortcut(key);
  action->setIconVisibleInMenu(false);
  addAction(action);
  heading_->addWidget(make_button(action));
  return action;
}

void Card::add_padded(QWidget* widget) {
  auto* row = new QHBoxLayout;
  row->setContentsMargins(6, 4, 6, 0);
  row->addWidget(widget);
  body_->addLayout(row);
}

QLabel* make_label(const QString& text, const char* role) {
  auto* label = new QLabel;
  label->setTextFormat(Qt::PlainText);
  label->setText(text);
  label->setProperty("role", role);
  return label;
}

QLabel* make_message() {
  QLabel* message = make_label({}, "muted");
  message->setAlignment(Qt::AlignCenter);
  message->setWordWrap(true);
  message->setMargin(24);
  return message;
}

QLabel* make_note(const char* role) {
  auto* note = new Note;
  note->setTextFormat(Qt::PlainText);
  note->setProperty("role", role);
  note->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred);
  return note;
}

QScrollArea* make_scroll_area(QWidget* content) {
  auto* area = new QScrollArea;
  area->setWidgetResizable(true);
  area->setFocusPolicy(Qt::NoFocus);
  area->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  if (content != nullptr) area->setWidget(content);
  return area;
}

void restyle(QWidget& widget, const char* property, const QVariant& value) {
  widget.setProperty(property, value);
  widget.style()->unpolish(&widget);
  widget.style()->polish(&widget);
}

QToolButton* make_button(const QString& text, const char* role) {
  auto* button = new QToolButton;
  button->setText(text);
  button->setProperty("role", role);
  button->setFocusPolicy(Qt::TabFocus);
  return button;
}

QToolButton* make_menu_button(const QString& text, QMenu* menu) {
  QToolButton* button = make_button(text, "menu");
  button->setMenu(menu);
  button->setPopupMode(QToolButton::InstantPopup);
  return button;
}

QToolButton* make_button(QAction* action) {
  const QString key = action->shortcut().toString(QKeySequence::NativeText);
  if (!key.isEmpty()) action->setToolTip(action->iconText() + " (" + key + ")");
  QToolButton* button = make_button({}, "");
  button->setDefaultAction(action);
  follow_scale(button, [button] { button->setIconSize({scaled(16), scaled(16)}); });
  QObject::connect(action, &QAction::visibleChanged, button,
                   [=] { button->setVisible(action->isVisible()); });
  return button;
}

}  // namespace slamscope
