#include "widgets/boundary/gain_view.h"

#include <QMouseEvent>
#include <QPainter>

#include "widgets/plots/chart_heading.h"
#include "widgets/plots/feature_history.h"
#include "widgets/style/glyph.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

/// The least of 1, 2 and 5 times a power of ten that is not below `value`.
double round_up(double value) {
  const double decade = std::pow(10, std::floor(std::log10(value)));
  for (const double step : {1, 2, 5}) {
    if (step * decade >= value) return step * decade;
  }
  return 10 * decade;
}

}  // namespace

GainView::GainView(Workspace& workspace, std::shared_ptr<SwitchingRuns> runs)
    : workspace_(&workspace), runs_(std::move(runs)) {
  setMinimumWidth(170);
  setMouseTracking(true);
  connect(workspace_, &Workspace::runs_changed, this, &GainView::catch_up);
  connect(workspace_, &Workspace::data_arrived, this, [this] {
    if (awaiting_) catch_up();
  });
  connect(&workspace.selection(), &Selection::frame_changed, this, &GainView::catch_up);
  connect(&workspace.selection(), &Selection::feature_changed, this, [this] { update(); });
}

void GainView::showEvent(QShowEvent* /*event*/) { catch_up(); }

void GainView::catch_up() {
  const ShownRun* shown = isVisible() ? runs_->shown() : nullptr;
  if (shown == nullptr) return;
  const int frame = workspace_->selection().frame();
  const auto report = workspace_->engine().report(shown->id(), frame);
  const bool covered =
      frame >= shown->snapshot->first_frame && frame <= shown->snapshot->last_frame;
  const bool was_awaiting = std::exchange(awaiting_, covered && !report);
  const bool same_run = std::exchange(run_, shown->id()) == shown->id();
  if (awaiting_ && was_awaiting && same_run) return;
  update();
  name_ = shown->name;
  if (awaiting_ && same_run) return;
  law_.reset();
  points_.clear();
  others_.clear();
  if (!report || !report->switching) return;
  law_ = {shown->color(), *report->switching};
  take(*report);
  for (const ShownRun* run : runs_->all()) {
    const auto other = run == shown ? nullptr : workspace_->engine().report(run->id(), frame);
    if (other && other->switching) others_.push_back({run->color(), *other->switching});
  }
}

void GainView::take(const FrameReport& report) {
  const SwitchingReport& law = *report.switching;
  // Coarse steps keep the axes still from frame to frame.
  const double unit = law.time_varying ? 2 : 2 * law.psi;
  QSizeF reach(unit, 1.25);
  for (const FeatureReport& feature : report.features) {
    if (feature.verdict != Verdict::accepted || !feature.switching_gain) continue;
    for (const int axis : {0, 1}) {
      const Point point{feature.id, std::abs(prior_error(feature)[axis]),
                        (*feature.switching_gain)[axis], is_outside(feature, axis, law)};
      if (!std::isfinite(point.error + point.gain)) continue;
      points_.push_back(point);
      reach = reach.expandedTo(
          {unit * std::exp2(std::ceil(std::log2(point.error / unit))), point.gain + 0.1});
    }
  }
  if (grip_ && grip_->held) return;
  reach_ = {reach.width(), std::ceil(2 * reach.height()) / 2};
}

QRectF GainView::area() const { return QRectF(rect()).adjusted(26, kHeadingHeight, -12, -31); }

QPointF GainView::place_of(double error, double gain) const {
  return area().bottomLeft() + QPointF(area().width() * error / reach_.width(),
                                       -area().height() * gain / reach_.height());
}

const GainView::Point* GainView::pointed_at() const {
  if (!pointer_ || grip_ || points_.empty()) return nullptr;
  const auto distance = [&](const Point& point) {
    return QLineF(place_of(point.error, point.gain), *pointer_).length();
  };
  const Point& nearest = *std::ranges::min_element(points_, {}, distance);
  return distance(nearest) < 8 ? &nearest : nullptr;
}

void GainView::hover(std::optional<QPointF> pointer) {
  pointer_ = pointer;
  grip_.reset();
  // The limit of a time-varying layer is no size of error, and has no place on this axis.
  if (pointer && law_ && !law_->report.time_varying && runs_->law(run_) != nullptr &&
      std::abs(place_of(law_->report.psi, 0).x() - pointer->x()) <= LayerGrip::kReach) {
    grip_ = {runs_->resizer(run_), *pointer, law_->report.psi};
  }
  const Qt::CursorShape idle = pointed_at() != nullptr ? Qt::PointingHandCursor : Qt::ArrowCursor;
  setCursor(grip_ ? Qt::SizeHorCursor : idle);
  update();
}

void GainView::mousePressEvent(QMouseEvent* event) {
  if (event->button() != Qt::LeftButton) return;
  hover(event->position());
  const ShownRun* current = workspace_->current_run();
  if (grip_) {
    grip_->held = true;
  } else if (const Point* point = pointed_at()) {
    const FeatureId feature = point->feature;
    if (current == nullptr || current->id() != run_) workspace_->selection().set_run(run_);
    workspace_->selection().set_feature(feature);
  }
}

void GainView::mouseMoveEvent(QMouseEvent* event) {
  if (!grip_ || !grip_->held) {
    hover(event->position());
    return;
  }
  const double share = (event->position().x() - area().left()) / area().width();
  grip_->move(event->position(), share * reach_.width());
  update();
}

void GainView::mouseReleaseEvent(QMouseEvent* event) {
  grip_.reset();
  catch_up();
  hover(event->position());
}

void GainView::leaveEvent(QEvent* /*event*/) {
  if (!grip_ || !grip_->held) hover(std::nullopt);
}

void GainView::paint_axes(QPainter& painter) const {
  QFont font = small_font();
  painter.setFont(font);
  painter.setPen(theme().muted);
  painter.drawText(area().adjusted(0, 0, 0, 30), Qt::AlignHCenter | Qt::AlignBottom,
                   "|prior error| (px)");
  font.setPixelSize(10);
  painter.setFont(font);
  const auto tick = [&](const QLineF& line, const QRectF& label, int alignment, double value) {
    painter.setPen(QPen(faded(theme().border, value == 0 ? 1 : 0.55), 0));
    painter.drawLine(line);
    painter.setPen(theme().muted);
    painter.drawText(label, alignment, rounded(value));
  };
  const double across = round_up(reach_.width() / 5);
  for (int i = 0; i * across <= reach_.width(); ++i) {
    const QPointF foot = place_of(i * across, 0);
    tick({foot, {foot.x(), area().top()}}, {foot + QPointF(-20, 3), QSizeF(40, 12)},
         Qt::AlignHCenter, i * across);
  }
  const double up = round_up(reach_.height() / 4);
  for (int i = 0; i * up <= reach_.height(); ++i) {
    const QPointF foot = place_of(0, i * up);
    tick({foot, {area().right(), foot.y()}}, {foot - QPointF(26, 7), QSizeF(22, 14)},
         Qt::AlignRight | Qt::AlignVCenter, i * up);
  }
}

void GainView::paint_layer(QPainter& painter) const {
  if (law_->report.time_varying) return;
  const QPointF corner = place_of(grip_ ? grip_->half_width : law_->report.psi, reach_.height());
  painter.fillRect(QRectF(area().bottomLeft(), corner).normalized(), faded(law_->color, 0.12));
  painter.setPen(QPen(law_->color, 1.5));
  painter.drawLine(corner, QPointF(corner.x(), area().bottom()));
  painter.setFont(small_font(QFont::DemiBold));
  painter.drawText(QPointF(corner.x() + 5, area().bottom() - 6), "ψ");
}

void GainView::paint_curve(QPainter& painter, const Law& law, double width) const {
  QPolygonF line;
  for (const Vec2f& point : law.report.gain_curve) {
    if (point.allFinite()) line << place_of(point.x(), point.y());
  }
  painter.setPen(QPen(law.color, width));
  painter.drawPolyline(line);
}

void GainView::paint_points(QPainter& painter) const {
  const bool current = workspace_->selection().run() == run_;
  for (const Point& point : points_) {
    paint_glyph(painter, Glyph::dot, place_of(point.error, point.gain), 2.8,
                point.outside ? theme().failure : faded(theme().text, 0.65));
  }
  for (const Point& point : points_) {
    if (!current || point.feature != workspace_->selection().feature()) continue;
    paint_glyph(painter, Glyph::ring, place_of(point.error, point.gain), 4.5, theme().highlight, 2);
  }
}

void GainView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  paint_heading(painter, {.title = "Gain of " + name_ + ", this frame"},
                QRect(qRound(area().left()), 2, width(), kHeadingHeight - 2), 0);
  if (!law_) {
    painter.setPen(theme().muted);
    painter.drawText(area(), Qt::AlignCenter | Qt::TextWordWrap,
                     awaiting_ ? "Being computed…" : "Nothing was corrected in this frame.");
    return;
  }
  paint_axes(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setClipRect(area().adjusted(-4, -1, 4, 4));
  paint_layer(painter);
  painter.setOpacity(awaiting_ ? 0.4 : 1);
  for (const Law& other : others_) paint_curve(painter, other, 1);
  paint_curve(painter, *law_, 2);
  paint_points(painter);
  painter.setOpacity(1);
  painter.setClipping(false);
  if (grip_) grip_->paint(painter, rect());
  if (const Point* point = pointed_at()) {
    paint_read_out(painter,
                   QString("Feature %1: %2 px, gain %3")
                       .arg(point->feature)
                       .arg(fixed(point->error, 2), fixed(point->gain, 2)),
                   *pointer_, rect());
  }
}

}  // namespace slamscope
