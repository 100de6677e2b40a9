#include "widgets/particles/cloud_view.h"

#include <QPainter>

#include "core/model/statistics.h"
#include "widgets/controls/nearest.h"
#include "widgets/particles/particle_look.h"
#include "widgets/plots/chart_heading.h"
#include "widgets/plots/chart_scale.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

using Particle = ParticleReport::Particle;

constexpr const char* kCorrections = "Corrections";
constexpr const char* kDropped = "Dropped";

constexpr std::array kStages{CloudView::predicted, CloudView::corrected, CloudView::resampled};
constexpr std::array kTitles{"Predicted", "Corrected", "Resampled"};
constexpr double kCloudGap = 5;

/// After resampling, a particle stands for all its copies.
double weight_at(const ParticleReport& cloud, CloudView::Stage stage, const Particle& particle) {
  if (stage == CloudView::predicted) return particle.prior_weight;
  if (stage == CloudView::corrected || !cloud.resampled) return particle.weight;
  return particle.offspring / static_cast<double>(cloud.particles.size());
}

/// Copying a picture is many times faster than drawing a smooth shape.
void stamp(QPainter& painter, const std::vector<QPointF>& places, Glyph glyph, double radius,
           const QColor& color) {
  if (places.empty()) return;
  const double ratio = painter.deviceTransform().m11();
  const int half = static_cast<int>(std::ceil(type_scale() * radius)) + scaled(1);
  QImage mark(QSize(2 * half, 2 * half) * ratio, QImage::Format_ARGB32_Premultiplied);
  mark.setDevicePixelRatio(ratio);
  mark.fill(Qt::transparent);
  {
    QPainter on_mark(&mark);
    on_mark.setRenderHint(QPainter::Antialiasing);
    paint_glyph(on_mark, glyph, QPointF(half, half), radius, color, 1);
  }
  for (const QPointF& place : places) painter.drawImage(place.toPoint() - QPoint(half, half), mark);
}

QString length_text(double metres) {
  if (metres < 0.01) return rounded(1000 * metres) + " mm";
  return metres < 1 ? rounded(100 * metres) + " cm" : rounded(metres) + " m";
}

}  // namespace

CloudView::CloudView(const Legend& switches) : switches_(&switches) { setObjectName("cloud view"); }

void CloudView::set_cloud(std::shared_ptr<const ParticleReport> cloud, const Placement& placement,
                          const QString& message) {
  update();
  message_ = message;
  if (cloud == cloud_ && placement == placement_) return;
  cloud_ = std::move(cloud);
  placement_ = placement;
  selected_.reset();
  ancestry_ = {};
  corrections_.clear();
  if (!cloud_) return;
  ancestry_ = ancestry_of(*cloud_);
  constexpr std::size_t kMostCorrections = 200;
  for (std::size_t i = 0; i < cloud_->particles.size();
       i += 1 + cloud_->particles.size() / kMostCorrections) {
    const Particle& particle = cloud_->particles[i];
    if (particle.was_corrected) corrections_.push_back({particle.predicted, particle.corrected});
  }
  fit();
}

void CloudView::set_selected(std::optional<std::size_t> particle) {
  selected_ = particle;
  update();
}

void CloudView::fit() {
  std::vector<double> xs;
  std::vector<double> ys;
  for (std::size_t i = 0; i < cloud_->particles.size(); ++i) {
    for (const Stage stage : {predicted, corrected}) {
      const QPointF place = ground_of(stage, i);
      if (!std::isfinite(place.x() + place.y())) continue;
      xs.push_back(place.x());
      ys.push_back(place.y());
    }
  }
  if (xs.empty()) return;
  constexpr double kStrays = 0.005;
  const QRectF box(QPointF(quantile(xs, kStrays), quantile(ys, kStrays)),
                   QPointF(quantile(xs, 1 - kStrays), quantile(ys, 1 - kStrays)));
  centre_ = box.center();
  // The scale stays for as long as it will do, so that the cloud is seen to grow and shrink.
  const double needed = std::max({0.55 * box.width(), 0.55 * box.height(), 1e-3});
  if (needed > reach_ || needed < 0.45 * reach_) reach_ = 1.2 * needed;
}

std::vector<LegendEntry> CloudView::legend() const {
  static const ParticleReport kNoCloud;
  const std::vector<Particle>& particles = (cloud_ ? *cloud_ : kNoCloud).particles;
  return {
      {kParticles, Glyph::dot, weight_color(kWeightLevels / 2), static_cast<int>(particles.size()),
       "From above, with x to the right. Size and colour are the weight, on the histogram's scale: "
       "before the measurements, after them, and of all copies together."},
      {kCorrections,
       Glyph::line,
       theme().warning,
       {},
       "From the prediction to where the homography put the particle, for up to 200 of them."},
      {kAncestry, Glyph::line, theme().muted, ancestry_.trails,
       "Where the ancestors of the surviving particles were; in a large cloud, of the heaviest. "
       "Zoom out to see the trails meet."},
      {kDropped, Glyph::cross, theme().muted,
       static_cast<int>(std::ranges::count(particles, 0, &Particle::offspring)),
       "Particles of which resampling made no copy."}};
}

QRectF CloudView::area_of(Stage stage) const {
  const double pitch = (width() + kCloudGap) / kStages.size();
  return {std::round(static_cast<double>(stage) * pitch), 1.0 * heading_height(),
          std::floor(pitch - kCloudGap), 1.0 * height() - heading_height()};
}

CloudView::Stage CloudView::stage_at(QPointF pointer) const {
  if (pointer.x() < area_of(corrected).left()) return predicted;
  return pointer.x() < area_of(resampled).left() ? corrected : resampled;
}

double CloudView::pixels_a_metre() const {
  const QRectF area = area_of(predicted);
  return zoom_ * std::min(area.width(), area.height()) / (2 * reach_);
}

QTransform CloudView::view_from_world(Stage stage) const {
  const QPointF middle = area_of(stage).center();
  const QPointF target = centre_ + shift_;
  return QTransform::fromTranslate(middle.x(), middle.y())
      .scale(pixels_a_metre(), -pixels_a_metre())
      .translate(-target.x(), -target.y());
}

QPointF CloudView::ground_of(Stage stage, std::size_t particle) const {
  const Particle& shown = cloud_->particles[particle];
  return ground_of(stage == predicted ? shown.predicted : shown.corrected);
}

QPointF CloudView::place_of(Stage stage, std::size_t particle) const {
  return view_from_world(stage).map(ground_of(stage, particle));
}

bool CloudView::shows(Stage stage, std::size_t particle) const {
  const bool dropped = stage == resampled && cloud_->particles[particle].offspring == 0;
  return switches_->is_on(dropped ? kDropped : kParticles);
}

std::optional<std::size_t> CloudView::particle_at(QPointF pointer) const {
  const Stage stage = stage_at(pointer);
  const QTransform to_view = view_from_world(stage);
  std::optional<std::size_t> nearest;
  NearestMark search(pointer, 9);
  for (std::size_t i = 0; cloud_ && i < cloud_->particles.size(); ++i) {
    if (shows(stage, i) && search.improved_by(to_view.map(ground_of(stage, i)))) nearest = i;
  }
  return nearest;
}

QString CloudView::tooltip_at(QPointF pointer) const {
  const auto particle = particle_at(pointer);
  return particle ? describe_particle(*cloud_, *particle) : QString();
}

void CloudView::drag(QPointF step, const QMouseEvent& /*event*/) {
  shift_ -= QPointF(step.x(), -step.y()) / pixels_a_metre();
  update();
}

void CloudView::zoom(QPointF pointer, double factor) {
  const auto under_pointer = [&] {
    return view_from_world(stage_at(pointer)).inverted().map(pointer);
  };
  const QPointF before = under_pointer();
  zoom_ = std::clamp(zoom_ * factor, 1e-5, 100.0);
  shift_ += before - under_pointer();
  update();
}

void CloudView::click(QPointF pointer) {
  if (cloud_) on_picked(line_of(*cloud_, particle_at(pointer)));
}

void CloudView::double_click() {
  zoom_ = 1;
  shift_ = {};
  update();
}

QString CloudView::note_on(Stage stage) const {
  const std::vector<Particle>& particles = cloud_->particles;
  if (stage == predicted) return "top view";
  if (stage == corrected)
    return QString("%1 moved").arg(std::ranges::count(particles, true, &Particle::was_corrected));
  if (!cloud_->resampled) return "not needed";
  return QString("%1 kept").arg(std::ssize(particles) -
                                std::ranges::count(particles, 0, &Particle::offspring));
}

void CloudView::paint_steps(QPainter& painter, Stage stage, const std::vector<TrailStep>& steps,
                            const QPen& pen) const {
  const QTransform to_view = view_from_world(stage);
  const QRectF area = area_of(stage);
  QList<QLineF> lines;
  for (const auto& [from, to] : steps) {
    const QLineF line = to_view.map(QLineF(ground_of(from), ground_of(to)));
    const QRectF box = QRectF(line.p1(), line.p2()).normalized().adjusted(-1, -1, 1, 1);
    if (std::isfinite(line.dx() + line.dy()) && box.intersects(area)) lines << line;
  }
  painter.setPen(pen);
  painter.drawLines(lines);
}

void CloudView::paint_particles(QPainter& painter, Stage stage) const {
  const QTransform to_view = view_from_world(stage);
  const QRectF area = area_of(stage);
  const std::size_t count = cloud_->particles.size();
  std::array<std::vector<QPointF>, kWeightLevels> by_level;
  std::vector<QPointF> dropped;
  for (std::size_t i = 0; i < count; ++i) {
    const Particle& particle = cloud_->particles[i];
    const QPointF place = to_view.map(ground_of(stage, i));
    if (!std::isfinite(place.x() + place.y()) || !area.contains(place)) continue;
    if (stage == resampled && particle.offspring == 0) {
      dropped.push_back(place);
    } else {
      by_level[weight_level(weight_at(*cloud_, stage, particle), count)].push_back(place);
    }
  }
  if (switches_->is_on(kDropped))
    stamp(painter, dropped, Glyph::cross, weight_diameter(kWeightLevels / 2, count) / 2.5,
          faded(theme().muted, 0.6));
  if (!switches_->is_on(kParticles)) return;
  constexpr double kDotShare = 0.7;  // Of a glyph's radius.
  for (std::size_t level = 0; level < kWeightLevels; ++level) {
    stamp(painter, by_level[level], Glyph::dot, weight_diameter(level, count) / 2 / kDotShare,
          faded(weight_color(level), 0.9));
  }
}

void CloudView::paint_scale_bar(QPainter& painter, const QRectF& area) const {
  const double metres = round_up(0.18 * area.width() / pixels_a_metre());
  const QPointF start = area.bottomLeft() + QPointF(7, -9);
  const QPointF end = start + QPointF(metres * pixels_a_metre(), 0);
  painter.setPen(QPen(theme().text, stroke(1)));
  painter.drawPolyline(QPolygonF({start - QPointF(0, 3), start, end, end - QPointF(0, 3)}));
  painter.setFont(small_font());
  painter.drawText(end + QPointF(5, 3), length_text(metres));
}

void CloudView::paint_stage(QPainter& painter, Stage stage) const {
  const QRectF area = area_of(stage);
  const QRectF heading(area.left(), 2, area.width(), heading_height() - 2);
  painter.setClipping(false);
  painter.setFont(small_font(QFont::DemiBold));
  painter.setPen(theme().text);
  painter.drawText(heading, Qt::AlignVCenter, kTitles.at(stage));
  const QRectF rest =
      heading.adjusted(painter.fontMetrics().horizontalAdvance(kTitles.at(stage)) + 7, 0, 0, 0);
  painter.setFont(small_font());
  painter.setPen(theme().muted);
  painter.drawText(
      rest, Qt::AlignVCenter,
      painter.fontMetrics().elidedText(note_on(stage), Qt::ElideRight, qRound(rest.width())));
  painter.setClipRect(area);
  painter.fillRect(area, theme().canvas);

  // Many lines would add up to a blot.
  const auto thin = [](const QColor& color, std::size_t lines) {
    return QPen(
        faded(color, std::clamp(2.5 / std::sqrt(1.0 + static_cast<double>(lines)), 0.06, 0.6)), 0);
  };
  if (stage == corrected && switches_->is_on(kCorrections))
    paint_steps(painter, stage, corrections_, thin(theme().warning, corrections_.size()));
  if (stage == resampled && switches_->is_on(kAncestry))
    paint_steps(painter, stage, ancestry_.steps,
                thin(theme().muted, static_cast<std::size_t>(ancestry_.trails)));
  paint_particles(painter, stage);
  if (selected_) {
    if (stage == resampled)
      paint_steps(painter, stage, steps_of(cloud_->particles[*selected_].trail),
                  QPen(theme().highlight, stroke(1.5)));
    paint_glyph(painter, Glyph::ring, place_of(stage, *selected_), 8, theme().highlight, 2);
  }
  if (stage == predicted) paint_scale_bar(painter, area);
}

void CloudView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().panel);
  if (!cloud_) {
    paint_message(painter, message_);
    return;
  }
  painter.setRenderHint(QPainter::Antialiasing);
  for (const Stage stage : kStages) paint_stage(painter, stage);
}

}  // namespace slamscope
