#pragma once

#include <QFrame>

class QAction;
class QBoxLayout;
class QLabel;
class QMenu;
class QScrollArea;
class QToolButton;

namespace slamscope {

/// The frame of every panel: a heading with a note and tools, above the content.
class Card : public QFrame {
 public:
  /// Without a title, the heading is the panel's to fill.
  explicit Card(const QString& title);

 protected:
  QBoxLayout* heading() const { return heading_; }
  QBoxLayout* body() const { return body_; }
  void set_note(const QString& note);
  /// Adds a button to the heading. The action is also among the panel's actions(), for menus.
  QAction* add_tool(const QIcon& icon, const QString& name, const QKeySequence& key);
  /// Adds a row with the panel's side margins.
  void add_padded(QWidget* widget);

 private:
  QBoxLayout* heading_;
  QBoxLayout* body_;
  QLabel* note_ = nullptr;
};

/// Plain text always. `role` picks a look from the theme's style sheet.
QLabel* make_label(const QString& text, const char* role = "");
/// Centred words, for a page with nothing else to show.
QLabel* make_message();

/// One line that takes the room it is given, and ends in "…" where that is too little.
QLabel* make_note(const char* role = "muted");

/// It scrolls up and down only. Without `content`, the caller sets its widget.
QScrollArea* make_scroll_area(QWidget* content = nullptr);

/// Sets a property that the style sheet looks at, such as "role" or "invalid".
void restyle(QWidget& widget, const char* property, const QVariant& value);
QToolButton* make_button(const QString& text, const char* role);
QToolButton* make_menu_button(const QString& text, QMenu* menu);
/// Its tooltip names the action's key, and it is hidden with the action.
QToolButton* make_button(QAction* action);

}  // namespace slamscope
