#include "widgets/controls/message_or_content.h"

#include <QBoxLayout>
#include <QLabel>

#include "widgets/controls/card.h"

namespace slamscope {

MessageOrContent::MessageOrContent(QWidget* content) : message_(make_message()), content_(content) {
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(0, 0, 0, 0);
  layout->addWidget(message_);
  layout->addWidget(content_);
  content_->hide();
}

// One is hidden before the other is shown, or the card would grow to hold both.

void MessageOrContent::show_message(const QString& text) {
  message_->setText(text);
  content_->hide();
  message_->show();
}

void MessageOrContent::show_content() {
  message_->hide();
  content_->show();
}

}  // namespace slamscope
