#include "widgets/window/presentation.h"

#include <QEvent>
#include <QMenu>
#include <cmath>

#include "widgets/style/scale.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

/// Type of 12 pixels becomes 16 at 1366 × 768 and 20 at 1920 × 1080.
double scale_for(QSize window) {
  const double room = std::min(window.width() / 1366.0, window.height() / 768.0);
  return std::max(14.0, std::round(6 + 10 * room)) / 12;
}

class Presentation : public QObject {
 public:
  Presentation(QAction& action, QWidget& window, Workspace& workspace)
      : QObject(&action), action_(&action), window_(&window), workspace_(&workspace) {
    // Restyling is too slow to do at every step of a drag.
    settled_.setSingleShot(true);
    settled_.setInterval(200);
    connect(&settled_, &QTimer::timeout, this, &Presentation::apply);
    connect(action_, &QAction::toggled, this, &Presentation::apply);
    window.installEventFilter(this);
  }

 protected:
  bool eventFilter(QObject* /*watched*/, QEvent* event) override {
    if (event->type() == QEvent::Resize && action_->isChecked()) settled_.start();
    return false;
  }

 private:
  void apply() {
    const double scale = action_->isChecked() ? scale_for(window_->size()) : 1;
    if (scale == type_scale()) return;
    apply_type_scale(scale);
    // Panels take their pens when they read the runs.
    if (workspace_->is_open()) emit workspace_->runs_changed();
  }

  QAction* action_;
  QWidget* window_;
  Workspace* workspace_;
  QTimer settled_;
};

}  // namespace

void add_presentation_switch(QMenu& menu, QWidget& window, Workspace& workspace) {
  QAction* action = menu.addAction("&Presentation mode", Qt::Key_F5);
  action->setCheckable(true);
  new Presentation(*action, window, workspace);
}

}  // namespace slamscope
