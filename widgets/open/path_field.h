#pragma once

#include <QWidget>
#include <functional>
#include <string>

class QLineEdit;

namespace slamscope {

/// A path that is typed, or picked in a file dialog.
class PathField : public QWidget {
 public:
  /// Called for what the user does, with every key typed. `~/` is the home folder.
  std::function<void(const std::string&)> on_edited;

  /// `name` is that of its line, and `title` that of its file dialog.
  PathField(const QString& name, const QString& title, bool takes_folders);

  QLineEdit& line() const { return *line_; }

 private:
  void browse(const QString& title, bool for_folder);

  QLineEdit* line_;
};

}  // namespace slamscope
