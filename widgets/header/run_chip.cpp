#include "widgets/header/run_chip.h"

#include <QMouseEvent>
#include <QPainter>
#include <QRegularExpression>

#include "widgets/runs/run_commands.h"
#include "widgets/runs/run_text.h"
#include "widgets/style/glyph.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

constexpr int kDotWidth = 24;
constexpr int kChipGap = 7;

int flag_width(const QString& flag) {
  return QFontMetrics(small_font()).horizontalAdvance(flag) + 10;
}

double progress_of(const RunSnapshot& run) {
  return static_cast<double>(run.frames.size()) / (run.last_frame - run.first_frame + 1);
}

}  // namespace

RunChip::RunChip(Workspace& workspace) : workspace_(&workspace) {
  setSizePolicy(QSizePolicy::Maximum, QSizePolicy::Fixed);
  setFocusPolicy(Qt::TabFocus);
  setCursor(Qt::PointingHandCursor);
  setAttribute(Qt::WA_Hover);
  connect(this, &QAbstractButton::clicked, this, [this] {
    if (run_.ghost) {
      workspace_->set_visible(run_.id(), !run_.visible);
    } else {
      workspace_->set_visible(run_.id(), true);
      workspace_->selection().set_run(run_.id());
    }
  });
}

void RunChip::set_run(const ShownRun& run) {
  run_ = run;
  const RunSnapshot& snapshot = *run.snapshot;
  const std::optional<Accuracy>& accuracy = run.evaluation->accuracy;

  flags_.clear();
  QStringList help{to_qt(snapshot.spec->estimator->summary)};
  if (accuracy)
    help << "ATE " + metres(accuracy->ate.rmse) + ", after " +
                (snapshot.metric() ? "SE(3)" : "Sim(3)") + " alignment";
  if (run.final_accuracy)
    help << "Final ATE " + metres(run.final_accuracy->ate.rmse) + ", after all optimisation";
  if (!snapshot.finished()) help << fixed(100 * progress_of(snapshot), 0) + " % computed";
  if (snapshot.spec->starts_from_truth()) {
    flags_ << "from truth";
    help << "It was given the true state to start from.";
  }
  if (!snapshot.metric()) {
    flags_ << "up to scale";
    help << "Its lengths are known only up to a common factor.";
  }
  if (run.ghost && !snapshot.finished()) flags_ << "partial";
  help << differences(*snapshot.spec)
       << (run.ghost ? "The result before the last change. Right-click to pin it as a run."
                     : "Click the dot to hide it. Right-click to duplicate, rename or delete it.");
  setText(button_text(run.name));
  setToolTip(tooltip(run.name, help.join('\n')));
  updateGeometry();
  update();
}

void RunChip::set_detail(Detail detail) {
  detail_ = detail;
  updateGeometry();
  update();
}

QString RunChip::figure() const {
  if (!run_.evaluation || !run_.evaluation->accuracy || detail_ == Detail::name_only) return {};
  QString online = metres(run_.evaluation->accuracy->ate.rmse);
  if (detail_ == Detail::one_figure) return online;
  return "ATE " + online +
         (run_.final_accuracy ? ", final " + metres(run_.final_accuracy->ate.rmse) : "");
}

QStringList RunChip::shown_flags() const {
  return detail_ == Detail::all || flags_.isEmpty() ? flags_ : QStringList{"!"};
}

int RunChip::flags_width() const {
  int width = 0;
  for (const QString& flag : shown_flags()) width += flag_width(flag) + 4;
  return width;
}

QSize RunChip::sizeHint() const {
  const QFontMetrics metrics = fontMetrics();
  // Every digit counts as a wide one, so that the chip holds still while the figure changes.
  static const QRegularExpression kDigit(R"(\d)");
  const QString widest = figure().replace(kDigit, "4");
  const int figure_width = widest.isEmpty() ? 0 : kChipGap + metrics.horizontalAdvance(widest);
  return {kDotWidth + metrics.horizontalAdvance(run_.name.simplified()) + figure_width +
              flags_width() + 12,
          scaled(26)};
}

void RunChip::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  const QColor color = theme().run(static_cast<std::size_t>(run_.slot));
  const bool current = workspace_->selection().run() == run_.id();
  painter.setPen(current ? color : theme().border);
  painter.setBrush(underMouse() || hasFocus() ? theme().control : theme().panel);
  painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), height() / 2.0 - 0.5,
                          height() / 2.0 - 0.5);

  painter.setOpacity(run_.visible ? 1 : 0.4);
  const QPointF dot(13, height() / 2.0);
  if (run_.ghost) {
    paint_glyph(painter, Glyph::ring, dot, 4, color);
  } else {
    // The dot fills up like a clock as the run is computed.
    paint_glyph(painter, Glyph::dot, dot, 7, faded(color, 0.3));
    painter.setBrush(color);
    painter.drawPie(QRectF(dot - QPointF(5, 5), QSizeF(10, 10)), 90 * 16,
                    qRound(-360 * 16 * progress_of(*run_.snapshot)));
  }

  const QFontMetrics metrics = fontMetrics();
  QRect area = rect().adjusted(kDotWidth, 0, -8 - flags_width(), 0);
  const QString name = metrics.elidedText(run_.name.simplified(), Qt::ElideMiddle, area.width());
  painter.setPen(run_.ghost ? theme().muted : theme().text);
  painter.drawText(area, Qt::AlignVCenter, name);
  area.adjust(metrics.horizontalAdvance(name) + kChipGap, 0, 0, 0);
  painter.setPen(theme().muted);
  if (metrics.horizontalAdvance(figure()) <= area.width())
    painter.drawText(area, Qt::AlignVCenter, figure());

  painter.setFont(small_font());
  int left = width() - 4 - flags_width();
  for (const QString& flag : shown_flags()) {
    const QRect plate(left, 5, flag_width(flag), height() - 10);
    painter.setPen(Qt::NoPen);
    painter.setBrush(faded(theme().warning, 0.18));
    const double radius = std::min(plate.width(), plate.height()) / 2.0;
    painter.drawRoundedRect(plate, radius, radius);
    painter.setPen(theme().warning);
    painter.drawText(plate, Qt::AlignCenter, flag);
    left += plate.width() + 4;
  }
}

void RunChip::mousePressEvent(QMouseEvent* event) {
  if (event->button() == Qt::LeftButton && event->position().x() < kDotWidth) {
    workspace_->set_visible(run_.id(), !run_.visible);
  } else {
    QAbstractButton::mousePressEvent(event);
  }
}

void RunChip::contextMenuEvent(QContextMenuEvent* event) {
  show_run_menu(*this, *workspace_, run_.id(), event->globalPos());
}

void RunChip::mouseDoubleClickEvent(QMouseEvent* event) {
  if (run_.ghost || event->position().x() < kDotWidth) {
    mousePressEvent(event);
  } else {
    ask_to_rename(*this, *workspace_, run_.id());
  }
}

}  // namespace slamscope
