#include "widgets/loops/covisibility_view.h"

#include <QPainter>

#include "widgets/inspector/correlation.h"
#include "widgets/plots/chart_heading.h"
#include "widgets/style/glyph.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr int kScaleHeight = 20;
/// Leaves room for a mark on the first column, which is where most loops are.
constexpr int kLeftMargin = 7;

/// By the square root, since a revisit shares few points beside a neighbour.
QRgb shade_of(double share) { return color_of(Correlation{.value = -std::sqrt(share)}); }

}  // namespace

CovisibilityView::CovisibilityView() {
  setAttribute(Qt::WA_OpaquePaintEvent, false);
  setMinimumWidth(150);
  follow_scale(
      this, [this] { setContentsMargins(kLeftMargin, heading_height(), 1, scaled(kScaleHeight)); });
  set_smooth(false);
}

void CovisibilityView::show_mapping(const MappingReport& mapping, const std::vector<int>& listed,
                                    std::optional<int> selected) {
  const bool changed = mapping.keyframes.end() != keyframes_.end() ||
                       !mapping.keyframes.changed_since(keyframes_).empty();
  keyframes_ = mapping.keyframes;
  if (std::exchange(ground_, theme().canvas) != theme().canvas || changed) make_image();
  marks_.clear();
  for (const int id : listed) {
    if (const LoopCandidate* candidate = mapping.candidates.find(id)) {
      marks_.push_back({id, candidate->keyframe, candidate->old_keyframe, candidate->accepted});
    }
  }
  std::ranges::stable_partition(marks_, std::logical_not(), &Mark::accepted);
  selected_ = selected;
  update();
}

int CovisibilityView::rank_of(int keyframe) const {
  const auto rank = std::ranges::lower_bound(ids_, keyframe) - ids_.begin();
  return static_cast<int>(std::min(rank, std::ssize(ids_) - 1));
}

int CovisibilityView::bin() const {
  constexpr int kMostPixels = 512;
  return 1 + keyframes_.size() / kMostPixels;
}

void CovisibilityView::make_image() {
  ids_ = keyframes_.ids();
  const int side = (keyframes_.size() + bin() - 1) / bin();
  Eigen::MatrixXi shared = Eigen::MatrixXi::Zero(side, side);
  most_shared_ = 1;
  for (const int id : ids_) {
    for (const auto& [other, points] : keyframes_[id].links) {
      if (keyframes_.find(other) == nullptr) continue;
      int& cell = shared(rank_of(id) / bin(), rank_of(other) / bin());
      cell = std::max(cell, points);
      most_shared_ = std::max(most_shared_, points);
    }
  }
  QImage image(side, side, QImage::Format_RGB32);
  image.fill(shade_of(0));
  for (int row = 0; row < side; ++row) {
    for (int column = 0; column < side; ++column) {
      const int points =
          row == column ? most_shared_ : std::max(shared(row, column), shared(column, row));
      if (points > 0) image.setPixel(column, row, shade_of(1.0 * points / most_shared_));
    }
  }
  set_panes({{image.size(), image}});
}

QPointF CovisibilityView::place_of(int row_keyframe, int column_keyframe) const {
  return view_from_image().map(
      QPointF(QPoint(rank_of(column_keyframe) / bin(), rank_of(row_keyframe) / bin())));
}

QString CovisibilityView::tooltip_at(QPointF pointer) const {
  if (ids_.empty() || !area_of(0).contains(pointer)) return {};
  const QPointF cell = (view_from_image().inverted().map(pointer) + QPointF(0.5, 0.5)) * bin();
  const auto id_at = [&](double rank) {
    return ids_[std::min(static_cast<std::size_t>(std::max(rank, 0.0)), ids_.size() - 1)];
  };
  const int earlier = std::min(id_at(cell.x()), id_at(cell.y()));
  const int later = std::max(id_at(cell.x()), id_at(cell.y()));
  if (earlier == later)
    return tooltip(QString("Keyframe %1").arg(later),
                   QString("Frame %1").arg(keyframes_[later].frame));
  const std::vector<CovisibilityLink>& links = keyframes_[later].links;
  const auto link = std::ranges::find(links, earlier, &CovisibilityLink::keyframe);
  return tooltip(QString("Keyframes %1 and %2").arg(earlier).arg(later),
                 QString("Frames %1 and %2\nShared points: %3")
                     .arg(keyframes_[earlier].frame)
                     .arg(keyframes_[later].frame)
                     .arg(link == links.end() ? 0 : link->shared_points));
}

void CovisibilityView::click(QPointF pointer) {
  if (marks_.empty() || ids_.empty()) return;
  const auto distance = [&](const Mark& mark) {
    return QLineF(place_of(mark.keyframe, mark.old_keyframe), pointer).length();
  };
  const Mark nearest = std::ranges::min(marks_, {}, distance);
  if (distance(nearest) < 8) on_picked(nearest.candidate);
}

void CovisibilityView::paint_scale(QPainter& painter) const {
  const QRect row(kLeftMargin, height() - scaled(kScaleHeight) + 2, contentsRect().width(),
                  scaled(kScaleHeight) - 2);
  const QString most = QString("%1 shared points").arg(most_shared_);
  painter.setFont(small_font());
  painter.setPen(theme().muted);
  painter.drawText(row, Qt::AlignVCenter, "0");
  painter.drawText(row, Qt::AlignVCenter | Qt::AlignRight, most);
  const QRect bar =
      row.adjusted(scaled(12), 5, -painter.fontMetrics().horizontalAdvance(most) - 6, -5);
  for (int x = 0; x < bar.width(); ++x) {
    painter.fillRect(bar.left() + x, bar.top(), 1, bar.height(),
                     QColor(shade_of(1.0 * x / bar.width())));
  }
}

void CovisibilityView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (ids_.empty()) {
    paint_message(painter, "No keyframes yet.");
    return;
  }
  paint_heading(painter, {.title = QString("Covisibility, %1 keyframes").arg(ids_.size())},
                QRect(kLeftMargin, 0, width(), heading_height() - 2), 0);
  paint_images(painter, false);
  painter.setPen(theme().border);
  painter.drawRect(area_of(0));
  paint_scale(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  // Many large marks would run together.
  const double size = marks_.size() > 30 ? 0.5 : 1;
  for (const Mark& mark : marks_) {
    const QPointF place = place_of(mark.keyframe, mark.old_keyframe);
    if (!area_of(0).contains(place)) continue;
    paint_glyph(painter, mark.accepted ? Glyph::ring : Glyph::cross, place,
                size * (mark.accepted ? 3.5 : 2), mark.accepted ? theme().good : theme().warning,
                mark.accepted ? 1.6 * size : 1);
    if (mark.candidate == selected_)
      paint_glyph(painter, Glyph::ring, place, 6.5, theme().highlight, 1.6);
  }
}

}  // namespace slamscope
