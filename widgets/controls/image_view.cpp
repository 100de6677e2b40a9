#include "widgets/controls/image_view.h"

#include <QPainter>
#include <QStyle>

#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr double kImageGap = 3;

double fitting_scale(QSizeF image, QSizeF room) {
  return std::min(room.width() / image.width(), room.height() / image.height());
}

QSizeF half_of(QSizeF room, bool stacked) {
  return stacked ? QSizeF(room.width(), (room.height() - kImageGap) / 2)
                 : QSizeF((room.width() - kImageGap) / 2, room.height());
}

}  // namespace

void ImageView::set_panes(std::vector<Pane> panes) {
  panes_ = std::move(panes);
  update();
}

void ImageView::fit() {
  zoom_ = 1;
  shift_ = {};
  update();
}

bool ImageView::stacked() const {
  const auto scale = [&](bool stack) {
    return fitting_scale(size_of(0), half_of(contentsRect().size(), stack));
  };
  return scale(true) > scale(false);
}

QRectF ImageView::cell_of(std::size_t pane) const {
  const QRectF room = contentsRect();
  if (panes_.size() == 1) return room;
  QRectF cell(room.topLeft(), half_of(room.size(), stacked()));
  if (pane > 0) cell.moveBottomRight(room.bottomRight());
  return cell;
}

QTransform ImageView::view_from_image(std::size_t pane) const {
  const QRectF cell = cell_of(pane);
  const QSizeF image = size_of(pane);
  const double fitted = fitting_scale(image, cell.size());
  QPointF centre = cell.center();
  if (panes_.size() > 1) {
    // The two meet in the middle.
    const QSizeF slack = (cell.size() - fitted * image) / (pane == 0 ? 2 : -2);
    centre += stacked() ? QPointF(0, slack.height()) : QPointF(slack.width(), 0);
  }
  return QTransform::fromTranslate(centre.x(), centre.y())
      .scale(zoom_ * fitted, zoom_ * fitted)
      .translate(0.5 - image.width() / 2 - shift_.x(), 0.5 - image.height() / 2 - shift_.y());
}

QRectF ImageView::whole_image(std::size_t pane) const {
  return view_from_image(pane).mapRect(QRectF(QPointF(-0.5, -0.5), size_of(pane)));
}

QRectF ImageView::area_of(std::size_t pane) const {
  return whole_image(pane).intersected(cell_of(pane));
}

std::size_t ImageView::pane_at(QPointF pointer) const {
  return panes_.size() > 1 && cell_of(1).contains(pointer) ? 1 : 0;
}

void ImageView::pan(QPointF step, std::size_t pane) {
  shift_ -= step / view_from_image(pane).m11();
  // Some of the image always stays in view.
  const QSizeF reach = size_of(pane) / 2;
  shift_ = {std::clamp(shift_.x(), -reach.width(), reach.width()),
            std::clamp(shift_.y(), -reach.height(), reach.height())};
  update();
}

void ImageView::drag(QPointF step, const QMouseEvent& /*event*/) { pan(step, 0); }

void ImageView::zoom(QPointF pointer, double factor) {
  constexpr double kClosest = 64;
  if (zoom_ * factor <= 1) {
    fit();
    return;
  }
  const std::size_t pane = pane_at(pointer);
  const QPointF pixel = view_from_image(pane).inverted().map(pointer);
  zoom_ = std::min(zoom_ * factor, kClosest);
  pan(pointer - view_from_image(pane).map(pixel), pane);
}

void ImageView::paint_images(QPainter& painter, bool veiled) const {
  for (std::size_t pane = 0; pane < panes_.size(); ++pane) {
    const QRectF area = area_of(pane);
    painter.setClipRect(area);
    if (panes_[pane].image.isNull()) {
      painter.fillRect(area, theme(ThemeMode::dark).control);
      continue;
    }
    // Close up, single pixels are what the user came to see.
    painter.setRenderHint(QPainter::SmoothPixmapTransform,
                          view_from_image(pane).m11() < (smooth_ ? 4 : 1));
    painter.drawImage(whole_image(pane), panes_[pane].image);
    if (veiled) painter.fillRect(area, QColor(0, 0, 0, 60));
  }
  painter.setClipping(false);
}

void ImageView::paint_link(QPainter& painter, QPointF first, QPointF second) const {
  const QLineF line(view_from_image(0).map(first), view_from_image(1).map(second));
  // What is not a number would count as inside.
  if (!std::isfinite(line.dx() + line.dy())) return;
  if (area_of(0).contains(line.p1()) && area_of(1).contains(line.p2())) painter.drawLine(line);
}

void ImageView::paint_captions(QPainter& painter) const {
  for (std::size_t pane = 0; pane < panes_.size(); ++pane) {
    paint_plate(painter, pane, Qt::AlignTop | Qt::AlignLeft, panes_[pane].caption);
  }
}

void ImageView::paint_plate(QPainter& painter, std::size_t pane, Qt::Alignment corner,
                            const QString& text) const {
  if (text.isEmpty()) return;
  painter.setFont(small_font());
  const QRect plate = QStyle::alignedRect(Qt::LeftToRight, corner,
                                          painter.fontMetrics().size(0, text) + QSize(12, 4),
                                          area_of(pane).toRect());
  painter.fillRect(plate, QColor(0, 0, 0, 160));
  painter.setPen(theme(ThemeMode::dark).text);
  painter.drawText(plate, Qt::AlignCenter, text);
}

}  // namespace slamscope
