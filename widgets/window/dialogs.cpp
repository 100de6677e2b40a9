#include "widgets/window/dialogs.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>

namespace slamscope {
namespace {

QMessageBox* make_box(QWidget& window, QMessageBox::Icon icon, const QString& text) {
  auto* box = new QMessageBox(icon, "slamscope", text, QMessageBox::NoButton, &window);
  box->setTextFormat(Qt::PlainText);
  box->setTextInteractionFlags(Qt::TextSelectableByMouse);
  box->setAttribute(Qt::WA_DeleteOnClose);
  return box;
}

}  // namespace

void show_error(QWidget& window, const QString& title, const QString& message) {
  qWarning("slamscope: %s", qUtf8Printable(message));
  QMessageBox* box = make_box(window, QMessageBox::Warning, title + "\n\n" + message);
  box->addButton(QMessageBox::Ok);
  box->open();
}

void ask_to_choose(QWidget& window, const QString& question, const std::vector<Choice>& choices,
                   const QString& way_out) {
  QMessageBox* box = make_box(window, QMessageBox::NoIcon, question);
  for (const auto& [label, action] : choices) {
    const bool first = box->buttons().isEmpty();
    QPushButton* button =
        box->addButton(label, first ? QMessageBox::AcceptRole : QMessageBox::DestructiveRole);
    button->setObjectName(label);
    if (first) box->setDefaultButton(button);
    // Queued, so that the box is out of the way of whatever the action opens or closes.
    QObject::connect(button, &QPushButton::clicked, &window, [&window, action] {
      QMetaObject::invokeMethod(&window, action, Qt::QueuedConnection);
    });
  }
  box->addButton(way_out, QMessageBox::RejectRole)->setObjectName(way_out);
  box->open();
}

QFileDialog* ask_for_path(QWidget& window, const QString& title,
                          const std::function<void(const std::string&)>& use) {
  auto* dialog = new QFileDialog(&window, title);
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  QObject::connect(dialog, &QFileDialog::fileSelected, &window,
                   [use](const QString& path) { use(path.toStdString()); });
  QMetaObject::invokeMethod(dialog, [dialog] { dialog->open(); }, Qt::QueuedConnection);
  return dialog;
}

}  // namespace slamscope
