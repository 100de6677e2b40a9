#include "widgets/window/main_window.h"

#include <QApplication>
#include <QBoxLayout>
#include <QDropEvent>
#include <QFileInfo>
#include <QMessageBox>
#include <QMimeData>
#include <QSplitter>

#include "widgets/camera/camera_panel.h"
#include "widgets/header/header_bar.h"
#include "widgets/header/warning_banner.h"
#include "widgets/map/map_panel.h"
#include "widgets/parameters/parameter_panel.h"
#include "widgets/plots/plot_panel.h"
#include "widgets/style/text.h"
#include "widgets/timeline/transport_bar.h"
#include "widgets/window/menus.h"

namespace slamscope {
namespace {

constexpr int kGutter = 6;

/// Each part with its share of the room.
QSplitter* split(Qt::Orientation orientation,
                 std::initializer_list<std::pair<QWidget*, int>> parts) {
  auto* splitter = new QSplitter(orientation);
  splitter->setHandleWidth(kGutter);
  QList<int> sizes;
  for (const auto& [widget, share] : parts) {
    splitter->addWidget(widget);
    sizes << 100 * share;
  }
  splitter->setSizes(sizes);
  return splitter;
}

QString dropped_path(const QDropEvent& event) {
  const QList<QUrl> urls = event.mimeData()->urls();
  return urls.size() == 1 ? urls.front().toLocalFile() : QString();
}

}  // namespace

MainWindow::MainWindow() : header_(new HeaderBar(workspace_)) {
  setWindowTitle("slamscope");
  setWindowIcon(QIcon(":/icons/slamscope.png"));
  setAcceptDrops(true);
  setFocusPolicy(Qt::ClickFocus);

  auto* camera = new CameraPanel(workspace_);
  auto* map = new MapPanel(workspace_);
  auto* plots = new PlotPanel(workspace_);
  auto* parameters = new ParameterPanel(workspace_);
  auto* transport = new TransportBar(workspace_, player_);
  QSplitter* views =
      split(Qt::Vertical, {{split(Qt::Horizontal, {{camera, 50}, {map, 50}}), 60}, {plots, 40}});
  QSplitter* panels = split(Qt::Horizontal, {{views, 80}, {parameters, 20}});

  auto* column = new QVBoxLayout(this);
  column->setContentsMargins(kGutter, kGutter, kGutter, kGutter);
  column->setSpacing(kGutter);
  column->addWidget(header_);
  column->addWidget(new WarningBanner(workspace_));
  column->addWidget(panels, 1);
  column->addWidget(transport);
  add_menus(*this, *header_, *transport, {camera, map, plots});

  panels->setEnabled(false);
  transport->setEnabled(false);
  connect(&workspace_, &Workspace::opened, this, [this, panels, transport] {
    panels->setEnabled(true);
    transport->setEnabled(true);
    setWindowTitle(to_qt(workspace_.dataset().name) + " – slamscope");
  });
  connect(&workspace_, &Workspace::refused, this,
          [this](const QString& message) { show_error("This run cannot be made", message); });
  setFocus();
}

MainWindow::~MainWindow() {
  // The panels go before the workspace that they point to.
  while (auto* child = findChild<QWidget*>({}, Qt::FindDirectChildrenOnly)) delete child;
}

void MainWindow::open(const OpenRequest& request) {
  header_->show_opening(QFileInfo(to_qt(request.runs.input)).fileName());
  opener_.start([this, request, ticket = ++latest_request_] {
    std::optional<Opened> opened;
    QString failure;
    try {
      opened = prepare(request);
    } catch (const std::exception& error) {
      failure = error.what();
    }
    QMetaObject::invokeMethod(this, [this, request, ticket, opened, failure] {
      if (ticket != latest_request_) return;
      header_->show_opening({});
      if (!opened) {
        show_error("Cannot open " + to_qt(request.runs.input), failure);
        return;
      }
      workspace_.open(opened->session, opened->dataset);
      if (request.play) player_.control(&PlaybackController::play);
    });
  });
}

void MainWindow::show_error(const QString& title, const QString& message) {
  qWarning("slamscope: %s", qUtf8Printable(message));
  auto* box = new QMessageBox(QMessageBox::Warning, "slamscope", title + "\n\n" + message,
                              QMessageBox::Ok, this);
  box->setTextFormat(Qt::PlainText);
  box->setTextInteractionFlags(Qt::TextSelectableByMouse);
  box->setAttribute(Qt::WA_DeleteOnClose);
  box->open();
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
  if (!dropped_path(*event).isEmpty()) event->acceptProposedAction();
}

void MainWindow::dropEvent(QDropEvent* event) {
  open({.runs = {.input = dropped_path(*event).toStdString()}});
  event->acceptProposedAction();
}

QImage finished_picture(MainWindow& window) {
  // What arrives in one round can make a panel ask for more: a report, then those of its trails.
  constexpr int kRounds = 3;
  for (int round = 0; round < kRounds; ++round) {
    window.workspace().engine().wait();
    window.workspace().refresh();
    QApplication::processEvents();
  }
  return window.grab().toImage();
}

}  // namespace slamscope
