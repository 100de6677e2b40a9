#include "widgets/inspector/covariance_view.h"

#include <QMouseEvent>
#include <QPainter>

#include "widgets/inspector/correlation.h"
#include "widgets/inspector/matrix_labels.h"
#include "widgets/plots/chart_heading.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr int kLabelWidth = 116;
/// Of the colour scale and of the caption, which lie below the matrix.
constexpr int kRowHeight = 16;

}  // namespace

CovarianceView::CovarianceView() {
  setMouseTracking(true);
  setAttribute(Qt::WA_OpaquePaintEvent, false);
}

void CovarianceView::show_state(std::shared_ptr<const StateView> state,
                                std::optional<FeatureId> selected) {
  state_ = std::move(state);
  selected_ = selected;
  entries_ = entries_of(*state_);
  entries_.resize(std::min(entries_.size(), static_cast<std::size_t>(state_->covariance.rows())));
  update();
}

QRect CovarianceView::square() const {
  const int room = width() - scaled(kLabelWidth) - 12;
  const int side = std::max(1, std::min(room, height() - 2 * scaled(kRowHeight) - 12));
  return {scaled(kLabelWidth) + (room - side) / 2, 6, side, side};
}

QTransform CovarianceView::view_from_matrix() const {
  const double side = zoom_ * square().width();
  const QPointF origin = square().topLeft() - side * corner_;
  const double cell = side / std::max(count(), 1);
  return QTransform::fromTranslate(origin.x(), origin.y()).scale(cell, cell);
}

std::optional<QPoint> CovarianceView::cell_at(QPointF pointer) const {
  if (entries_.empty() || !QRectF(square()).contains(pointer)) return std::nullopt;
  const QPointF at = view_from_matrix().inverted().map(pointer);
  const auto index = [&](double x) { return std::clamp(static_cast<int>(x), 0, count() - 1); };
  return QPoint(index(at.x()), index(at.y()));
}

QString CovarianceView::read_out_at(QPointF pointer) const {
  const std::optional<QPoint> cell = cell_at(pointer);
  if (!cell) return {};
  const auto [kind, value] = correlation(state_->covariance, cell->y(), cell->x());
  const QString verdict = kind == Correlation::Kind::fixed    ? "σ = 0: no correlation"
                          : kind == Correlation::Kind::broken ? "not finite, or no covariance"
                          : value == 0                        ? "exactly uncorrelated"
                                                              : "correlation " + fixed(value, 3);
  return entry(cell->y()).name() + " × " + entry(cell->x()).name() + "\n" + verdict;
}

void CovarianceView::pan(QPointF step) {
  corner_ -= step / (zoom_ * square().width());
  const double farthest = 1 - 1 / zoom_;
  corner_ = {std::clamp(corner_.x(), 0.0, farthest), std::clamp(corner_.y(), 0.0, farthest)};
  update();
}

void CovarianceView::drag(QPointF step, const QMouseEvent& /*event*/) { pan(step); }

void CovarianceView::zoom(QPointF pointer, double factor) {
  constexpr double kFewestRows = 6;
  const QPointF at = view_from_matrix().inverted().map(pointer);
  zoom_ = std::max(1.0, std::min(zoom_ * factor, count() / kFewestRows));
  pan(pointer - view_from_matrix().map(at));
}

void CovarianceView::click(QPointF pointer) {
  const std::optional<QPoint> cell = cell_at(pointer);
  if (!cell) return;
  const std::optional<FeatureId> of_row = entry(cell->y()).block->landmark;
  on_picked(of_row ? of_row : entry(cell->x()).block->landmark);
}

void CovarianceView::double_click() {
  zoom_ = 1;
  pan({});
}

void CovarianceView::mouseMoveEvent(QMouseEvent* event) {
  pointer_ = event->position();
  if (event->buttons() != Qt::NoButton) Canvas::mouseMoveEvent(event);
  update();
}

void CovarianceView::leaveEvent(QEvent* /*event*/) {
  pointer_.reset();
  update();
}

QImage CovarianceView::cells() const {
  // One look-up for each pixel of the screen, so the cost does not grow with the state.
  const double ratio = devicePixelRatioF();
  const int side = qRound(ratio * square().width());
  std::vector<QPoint> diagonal;
  diagonal.reserve(static_cast<std::size_t>(side));
  for (int i = 0; i < side; ++i) {
    diagonal.push_back(*cell_at(square().topLeft() +
                                QPointF(i + 0.5, i + 0.5) / (side + 0.01) * square().width()));
  }
  QImage image(side, side, QImage::Format_RGB32);
  auto* pixel = reinterpret_cast<QRgb*>(image.bits());
  for (const QPoint& down : diagonal) {
    for (const QPoint& across : diagonal) {
      *pixel++ = color_of(correlation(state_->covariance, down.y(), across.x()));
    }
  }
  return image;
}

void CovarianceView::paint_outlines(QPainter& painter) const {
  const QTransform transform = view_from_matrix();
  const auto outline = [&](const QRectF& cells) { painter.drawRect(transform.mapRect(cells)); };
  constexpr double kRoomyCell = 5;
  for (int row = 0; row < count(); ++row) {
    if (entry(row).component != 0) continue;
    const StateBlock& block = *entry(row).block;
    const bool selected = selected_ && block.landmark == selected_;
    if (!selected && transform.m11() < kRoomyCell) continue;
    painter.setPen(selected ? QPen(theme().highlight, 1) : QPen(faded(theme().panel, 0.5), 1));
    const auto size = static_cast<double>(block.components.size());
    // The selection's lines lie just outside its rows, and over the others' borders.
    const double gap = selected ? 1 / transform.m11() : 0;
    outline({-1, row - gap, count() + 2.0, size + 2 * gap});
    outline({row - gap, -1, size + 2 * gap, count() + 2.0});
  }
  if (const auto cell = pointer_ ? cell_at(*pointer_) : std::nullopt) {
    painter.setPen(QPen(theme().text, 1));
    outline({*cell, QSizeF(1, 1)});
  }
}

void CovarianceView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (entries_.empty()) {
    paint_message(painter, "This state has no covariance.");
    return;
  }
  const QRect area = square();
  painter.drawImage(area, cells());
  painter.setPen(theme().border);
  painter.drawRect(area.adjusted(-1, -1, 0, 0));
  painter.setClipRect(area);
  paint_outlines(painter);
  painter.setClipping(false);
  painter.setRenderHint(QPainter::Antialiasing);
  paint_row_labels(painter, entries_, view_from_matrix(), area, selected_);
  const QRect row(0, area.bottom() + 6, width(), scaled(kRowHeight));
  paint_color_scale(painter, row);
  painter.setFont(small_font());
  painter.setPen(theme().muted);
  painter.drawText(row.translated(0, row.height()), Qt::AlignCenter,
                   QString("Correlation, %1 × %1 · ").arg(count()) +
                       (zoom_ > 1 ? "double-click to see all" : "scroll to zoom"));
  if (const QString text = pointer_ ? read_out_at(*pointer_) : QString(); !text.isEmpty()) {
    paint_read_out(painter, text, *pointer_ - QPointF(0, 18), rect());
  }
}

}  // namespace slamscope
