#include "widgets/open/path_field.h"

#include <QBoxLayout>
#include <QFileDialog>
#include <QLineEdit>
#include <QToolButton>

#include "widgets/controls/card.h"
#include "widgets/style/text.h"
#include "widgets/window/dialogs.h"

namespace slamscope {

PathField::PathField(const QString& name, const QString& title, bool takes_folders)
    : line_(new QLineEdit) {
  line_->setObjectName(name);
  line_->setClearButtonEnabled(true);
  connect(line_, &QLineEdit::textEdited, this, [this](const QString& text) {
    on_edited((text.startsWith("~/") ? QDir::homePath() + text.mid(1) : text).toStdString());
  });
  auto* row = new QHBoxLayout(this);
  row->setContentsMargins(0, 0, 0, 0);
  row->setSpacing(4);
  row->addWidget(line_, 1);
  const auto add_button = [&](const QString& label, bool for_folder) {
    QToolButton* button = make_button(label, "field");
    button->setObjectName(name + (for_folder ? " folder" : " file"));
    button->setToolTip(title);
    connect(button, &QToolButton::clicked, this, [=, this] { browse(title, for_folder); });
    row->addWidget(button);
    line_->setMinimumHeight(button->sizeHint().height());
  };
  add_button(takes_folders ? "File…" : "…", false);
  if (takes_folders) add_button("Folder…", true);
}

void PathField::browse(const QString& title, bool for_folder) {
  QFileDialog* dialog = ask_for_path(*window(), title, [this](const std::string& path) {
    line_->setText(to_qt(path));
    on_edited(path);
  });
  dialog->setFileMode(for_folder ? QFileDialog::Directory : QFileDialog::ExistingFile);
  if (const QFileInfo present(line_->text()); present.exists())
    dialog->setDirectory(present.absolutePath());
}

}  // namespace slamscope
