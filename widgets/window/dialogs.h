#pragma once

#include <QString>
#include <functional>
#include <vector>

class QFileDialog;
class QWidget;

// None of these blocks, so playback and the runs carry on behind them.

namespace slamscope {

void show_error(QWidget& window, const QString& title, const QString& message);

struct Choice {
  QString label;
  std::function<void()> action;
};

/// The first choice is the default, and `way_out` the label of a last one that does nothing.
void ask_to_choose(QWidget& window, const QString& question, const std::vector<Choice>& choices,
                   const QString& way_out);

/// The dialog opens once the caller has set it up.
QFileDialog* ask_for_path(QWidget& window, const QString& title,
                          const std::function<void(const std::string&)>& use);

/// `name` is the proposal, and its suffix is added to a name that has none.
void ask_where_to_save(QWidget& window, const QString& title, const QString& kind,
                       const QString& name, const std::function<void(const std::string&)>& use);

}  // namespace slamscope
