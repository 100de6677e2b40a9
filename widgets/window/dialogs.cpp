#include "widgets/window/dialogs.h"

#include <QFileDialog>
#include <QMessageBox>
#include <QPushButton>

#include "widgets/style/text.h"

namespace slamscope {
namespace {

QMessageBox* make_box(QWidget& window, QMessageBox::Icon icon, const QString& text) {
  auto* box = new QMessageBox(icon, "slamscope", {}, QMessageBox::NoButton, &window);
  box->setTextFormat(Qt::PlainText);
  box->setText(text);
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
    QPushButton* button = box->addButton(
        button_text(label), first ? QMessageBox::AcceptRole : QMessageBox::DestructiveRole);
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

void ask_where_to_save(QWidget& window, const QString& title, const QString& kind,
                       const QString& name, const std::function<void(const std::string&)>& use) {
  QFileDialog* dialog = ask_for_path(window, title, [&window, use](const std::string& path) {
    // Queued, so that the dialog is out of the way of a message or of progress.
    QMetaObject::invokeMethod(&window, [=] { use(path); }, Qt::QueuedConnection);
  });
  const QString suffix = name.section('.', -1);
  dialog->setAcceptMode(QFileDialog::AcceptSave);
  dialog->setNameFilter(kind + " (*." + suffix + ")");
  dialog->setDefaultSuffix(suffix);
  dialog->selectFile(name);
}

}  // namespace slamscope
