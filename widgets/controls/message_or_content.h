#pragma once

#include <QWidget>

class QLabel;

namespace slamscope {

/// Shows a view, or in its place why there is nothing to see.
class MessageOrContent : public QWidget {
 public:
  /// The message shows at first.
  explicit MessageOrContent(QWidget* content);

  void show_message(const QString& text);
  void show_content();

 private:
  QLabel* message_;
  QWidget* content_;
};

}  // namespace slamscope
