#include "widgets/lessons/spotlight.h"

#include <QAbstractButton>
#include <QEvent>
#include <QPainter>
#include <QScrollArea>
#include <QSplitter>
#include <QTabBar>
#include <QTimer>

#include "core/playback/lessons/lesson.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr int kRing = 3;

void uncollapse(QWidget& panel) {
  for (QWidget* part = &panel; part != nullptr; part = part->parentWidget()) {
    auto* splitter = qobject_cast<QSplitter*>(part->parentWidget());
    if (splitter == nullptr) continue;
    QList<int> sizes = splitter->sizes();
    int& own = sizes[splitter->indexOf(part)];
    if (own > 0) continue;
    own = *std::ranges::max_element(sizes) / 2;
    splitter->setSizes(sizes);
  }
}

void scroll_to(const QWidget& panel, const QString& key) {
  auto* scroll = panel.findChild<QScrollArea*>();
  auto* row = scroll->widget() != nullptr ? scroll->widget()->findChild<QWidget*>(key) : nullptr;
  if (row == nullptr) return;
  const QWidget* section = row->parentWidget()->parentWidget();
  if (auto* fold = section->findChild<QAbstractButton*>({}, Qt::FindDirectChildrenOnly)) {
    fold->setChecked(true);
  }
  // The row has its place only once the opened fold has been laid out.
  constexpr int kLayoutMilliseconds = 50;
  QTimer::singleShot(kLayoutMilliseconds, scroll, [scroll, row = QPointer(row)] {
    if (row && scroll->isAncestorOf(row)) scroll->ensureWidgetVisible(row, 0, row->height());
  });
}

}  // namespace

Spotlight::Spotlight(QWidget& window, Panels panels)
    : QWidget(&window), panels_(std::move(panels)) {
  setAttribute(Qt::WA_TransparentForMouseEvents);
  hide();
  for (const auto& [name, panel] : panels_) {
    for (QWidget* part = panel; part != &window; part = part->parentWidget()) {
      part->installEventFilter(this);
    }
  }
}

void Spotlight::point_at(const LessonScene& scene) {
  if (!scene.parameter.empty()) scroll_to(*panels_.at("parameters"), to_qt(scene.parameter));
  if (scene.panel.empty()) return put_out();
  target_ = panels_.at(scene.panel);
  uncollapse(*target_);
  follow();
  lower();
  show();
}

void Spotlight::put_out() {
  target_ = nullptr;
  hide();
}

bool Spotlight::knows_tab(const LessonScene& scene) const {
  if (scene.tab.empty()) return true;
  const auto* tabs = panels_.at(scene.panel)->findChild<QTabBar*>();
  for (int tab = 0; tab < tabs->count(); ++tab) {
    if (tabs->tabText(tab) == to_qt(scene.tab)) return true;
  }
  return false;
}

bool Spotlight::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (event->type() == QEvent::Move || event->type() == QEvent::Resize) follow();
  return false;
}

void Spotlight::follow() {
  if (target_ == nullptr) return;
  const QRect panel(target_->mapTo(parentWidget(), QPoint()), target_->size());
  setGeometry(panel.adjusted(-kRing, -kRing, kRing, kRing));
}

void Spotlight::paintEvent(QPaintEvent* /*event*/) {
  constexpr double kRadius = 9.5;
  constexpr double kHalf = kRing / 2.0;
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(QPen(theme().highlight, kRing));
  painter.drawRoundedRect(QRectF(rect()).adjusted(kHalf, kHalf, -kHalf, -kHalf), kRadius, kRadius);
}

}  // namespace slamscope
