#include "widgets/boundary/gain_view.h"

#include <QMouseEvent>
#include <QPainter>

#include "widgets/plots/chart_heading.h"
#include "widgets/plots/chart_scale.h"
#include "widgets/plots/feature_history.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/glyph.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {

GainView::GainView(Workspace& workspace, std::shared_ptr<SwitchingRuns> runs,
                   std::size_t pose_layer)
    : workspace_(&workspace), runs_(std::move(runs)), pose_layer_(pose_layer) {
  follow_scale(this, [this] { setMinimumWidth(scaled(170)); });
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

  const bool was_awaiting = std::exchange(awaiting_, shown->covers(frame) && !report);
  const bool same_run = std::exchange(run_, shown->id()) == shown->id();
  if (awaiting_ && was_awaiting && same_run) return;
  update();
  const auto layers = pose_layers(*shown);
  const bool of_pose = pose_layer_ < layers.size();
  title_ = of_pose ? capitalised(to_qt(layers[pose_layer_].name)) + " gain, this frame"
                   : "Gain of " + shown->name + ", this frame";
  unit_ = of_pose ? to_qt(layers[pose_layer_].unit) : "px";
  if (awaiting_ && same_run) return;
  law_.reset();
  points_.clear();
  others_.clear();
  const auto law = report ? law_in(*report) : std::nullopt;
  if (!law) return;
  law_ = {*shown, *law};
  resize_ = psi_resizer(*workspace_, run_, law->psi_key, law->psi_per_unit);
  take_points(*report);
  if (!grip_ || !grip_->held) fit_axes();
  for (const ShownRun* run : of_pose ? workspace_->visible_runs() : runs_->all()) {
    const auto other = run == shown ? nullptr : workspace_->engine().report(run->id(), frame);
    if (!other || (pose_layer_in(*other) != nullptr) != of_pose) continue;
    if (const auto other_law = law_in(*other)) others_.push_back({*run, *other_law});
  }
}

const FusionReport::Layer* GainView::pose_layer_in(const FrameReport& report) const {
  const auto fusion = report.parts.find<FusionReport>();
  return fusion && pose_layer_ < fusion->layers.size() ? &fusion->layers[pose_layer_] : nullptr;
}

std::optional<SwitchingReport> GainView::law_in(const FrameReport& report) const {
  const FusionReport::Layer* layer = pose_layer_in(report);
  if (layer == nullptr) return report.switching;
  return SwitchingReport{
      .psi = layer->psi, .psi_key = layer->psi_key, .gain_curve = layer->gain_curve};
}

void GainView::take_points(const FrameReport& report) {
  const SwitchingReport& law = law_->report;
  if (const FusionReport::Layer* layer = pose_layer_in(report); layer != nullptr && layer->gains) {
    for (std::size_t axis = 0; axis < kAxisNames.size(); ++axis) {
      const auto prior =
          std::ranges::find(report.series, layer->prior_series.at(axis), &SeriesValue::series);
      if (prior == report.series.end()) continue;
      const double error = std::abs(prior->value);
      points_.push_back({std::nullopt, error, (*layer->gains)[static_cast<int>(axis)],
                         error > law.psi, kAxisNames.at(axis)});
    }
  }
  for (const FeatureReport& feature : report.features) {
    if (feature.verdict != Verdict::accepted || !feature.switching_gain) continue;
    for (const int axis : {0, 1}) {
      points_.push_back({feature.id, std::abs(prior_error(feature)[axis]),
                         (*feature.switching_gain)[axis], is_outside(feature, axis, law),
                         QString("Feature %1").arg(feature.id)});
    }
  }
  std::erase_if(points_,
                [](const Point& point) { return !std::isfinite(point.error + point.gain); });
}

void GainView::fit_axes() {
  // Coarse steps keep the axes still from frame to frame.
  const double unit =
      law_->report.time_varying || !(law_->report.psi > 0) ? 2 : 2 * law_->report.psi;
  QSizeF reach(unit, 1.25);
  for (const Point& point : points_) {
    reach = reach.expandedTo(
        {unit * std::exp2(std::ceil(std::log2(point.error / unit))), point.gain + 0.1});
  }
  reach_ = {reach.width(), std::ceil(2 * reach.height()) / 2};
}

QRectF GainView::area() const {
  return QRectF(rect()).adjusted(scaled(26), heading_height(), -18, -scaled(31));
}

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
  if (pointer && law_ && !law_->report.time_varying &&
      std::abs(place_of(law_->report.psi, 0).x() - pointer->x()) <= LayerGrip::kReach) {
    grip_ = {resize_, *pointer, law_->report.psi, unit_};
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
  } else if (const Point* point = pointed_at(); point != nullptr && point->feature) {
    const std::optional<FeatureId> feature = point->feature;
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
  painter.setFont(small_font());
  painter.setPen(theme().muted);
  painter.drawText(area().adjusted(0, 0, 0, scaled(30)), Qt::AlignHCenter | Qt::AlignBottom,
                   "|prior error| (" + unit_ + ")");
  painter.setFont(tick_font());
  const auto tick = [&](const QLineF& line, const QRectF& label, int alignment, double value) {
    painter.setPen(QPen(faded(theme().border, value == 0 ? 1 : 0.55), 0));
    painter.drawLine(line);
    painter.setPen(theme().muted);
    painter.drawText(label, alignment, rounded(value));
  };
  const double across = round_up(reach_.width() / 5);
  for (int i = 0; i * across <= reach_.width(); ++i) {
    const QPointF foot = place_of(i * across, 0);
    tick({foot, {foot.x(), area().top()}},
         {foot + QPointF(-scaled(20), 3), QSizeF(40, 12) * type_scale()}, Qt::AlignHCenter,
         i * across);
  }
  const double up = round_up(reach_.height() / 4);
  for (int i = 0; i * up <= reach_.height(); ++i) {
    const QPointF foot = place_of(0, i * up);
    tick({foot, {area().right(), foot.y()}},
         {foot - QPointF(26, 7) * type_scale(), QSizeF(22, 14) * type_scale()},
         Qt::AlignRight | Qt::AlignVCenter, i * up);
  }
}

void GainView::paint_layer(QPainter& painter) const {
  if (law_->report.time_varying) return;
  const QPointF corner = place_of(grip_ ? grip_->half_width : law_->report.psi, reach_.height());
  painter.fillRect(QRectF(area().bottomLeft(), corner).normalized(),
                   faded(law_->run.color(), 0.12));
  painter.setPen(QPen(law_->run.color(), stroke(1.5)));
  painter.drawLine(corner, QPointF(corner.x(), area().bottom()));
  painter.setFont(small_font(QFont::DemiBold));
  painter.drawText(QPointF(corner.x() + 5, area().bottom() - 6), "ψ");
}

void GainView::paint_curve(QPainter& painter, const Law& law, double width) const {
  QPolygonF line;
  for (const Vec2f& point : law.report.gain_curve) {
    if (point.allFinite()) line << place_of(point.x(), point.y());
  }
  painter.setPen(QPen(law.run.color(), stroke(width)));
  painter.drawPolyline(line);
}

void GainView::paint_points(QPainter& painter) const {
  const bool current = workspace_->selection().run() == run_;
  for (const Point& point : points_) {
    paint_glyph(painter, Glyph::dot, place_of(point.error, point.gain), point.feature ? 2.8 : 4.2,
                point.outside ? theme().failure : faded(theme().text, 0.65));
  }
  for (const Point& point : points_) {
    if (!current || !point.feature || point.feature != workspace_->selection().feature()) continue;
    paint_glyph(painter, Glyph::ring, place_of(point.error, point.gain), 4.5, theme().highlight, 2);
  }
}

void GainView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  paint_heading(painter, {.title = title_},
                QRect(qRound(area().left()), 2, width(), heading_height() - 2), 0);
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
                   QString("%1: %2 %3, gain %4")
                       .arg(point->name, rounded(point->error), unit_, fixed(point->gain, 2)),
                   *pointer_, rect());
  }
}

}  // namespace slamscope
