#include "widgets/experiments/sweep_plot.h"

#include <QPainter>

#include "core/experiments/sweep/svg_plots.h"
#include "widgets/style/color_scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

double small_line_height() { return QFontMetricsF(small_font()).height(); }

/// `side` says where the text lies as seen from `at`: left of it for Qt::AlignRight.
void put_text(QPainter& painter, QPointF at, const QString& text,
              Qt::Alignment side = Qt::AlignHCenter) {
  painter.drawText(QRectF(at, at), static_cast<int>(side | Qt::AlignVCenter) | Qt::TextDontClip,
                   text);
}

void put_upright(QPainter& painter, QPointF at, const QString& text) {
  painter.save();
  painter.translate(at);
  painter.rotate(-90);
  put_text(painter, {}, text);
  painter.restore();
}

/// Every how many labels there is room for one.
std::size_t stride_for(double needed, double room) {
  return static_cast<std::size_t>(std::max(1.0, std::ceil(needed / std::max(room, 1.0))));
}

double height_of(double value, const ValueScale& scale, const QRectF& frame) {
  return frame.bottom() - scale.share(value) * frame.height();
}

}  // namespace

void SweepPlot::show_scores(std::shared_ptr<const SweepPlan> plan, std::vector<PointScore> scores,
                            const QString& measure, const QColor& color) {
  if (plan != plan_) picked_.reset();
  plan_ = std::move(plan);
  scores_ = std::move(scores);
  measure_ = measure;
  color_ = color;
  setCursor(plan_ ? Qt::PointingHandCursor : Qt::ArrowCursor);
  update();
}

QRectF SweepPlot::frame() const {
  const double line = small_line_height();
  return QRectF(rect()).adjusted(5 * line, line, -(is_heat_map() ? 6.5 : 1) * line, -2.7 * line);
}

QRectF SweepPlot::area_of(std::size_t point) const {
  const QRectF all = frame();
  const std::size_t column = point / rows();
  const double width = all.width() / static_cast<double>(plan_->sweep.axes[0].values.size());
  const double height = all.height() / static_cast<double>(rows());
  return {all.left() + width * static_cast<double>(column),
          all.bottom() - height * static_cast<double>(point % rows() + 1), width, height};
}

std::optional<std::size_t> SweepPlot::point_at(QPointF pointer) const {
  for (std::size_t point = 0; point < scores_.size(); ++point) {
    if (area_of(point).contains(pointer)) return point;
  }
  return std::nullopt;
}

void SweepPlot::click(QPointF pointer) {
  const auto point = point_at(pointer);
  if (!point) return;
  picked_ = point;
  update();
  on_picked(*point);
}

QString SweepPlot::tooltip_at(QPointF pointer) const {
  const auto point = point_at(pointer);
  if (!point) return {};
  const PointScore& score = scores_[*point];
  QString body =
      score.finished == 0 ? "Not computed yet" : measure_ + ": " + to_qt(describe_score(score));
  if (score.diverged > 0)
    body += QString("; %1 of %2 diverged").arg(score.diverged).arg(score.finished);
  return tooltip(to_qt(plan_->settings_of(plan_->points[*point])),
                 body + ". Click to open this run.");
}

QString SweepPlot::title_of(const SweepAxis& axis) const {
  const Parameter& parameter = find_parameter(plan_->run_of({}).estimator->parameters, axis.key);
  QString title = to_qt(parameter.label);
  if (!parameter.symbol.empty()) title += ' ' + to_qt(parameter.symbol);
  return parameter.unit.empty() ? title : title + " (" + to_qt(parameter.unit) + ')';
}

void SweepPlot::paint_axes(QPainter& painter) const {
  const QRectF all = frame();
  const double line = small_line_height();
  const SweepAxis& across = plan_->sweep.axes.front();
  double widest = 0;
  for (const std::string& value : across.values)
    widest = std::max(widest, QFontMetricsF(painter.font()).horizontalAdvance(to_qt(value)));
  for (std::size_t i = 0; i < across.values.size(); i += stride_for(widest + 8, area_of(0).width()))
    put_text(painter, {area_of(i * rows()).center().x(), all.bottom() + 0.8 * line},
             to_qt(across.values[i]));
  put_text(painter, {all.center().x(), all.bottom() + 2 * line}, title_of(across));
  put_upright(painter, {0.8 * line, all.center().y()},
              is_heat_map() ? title_of(plan_->sweep.axes[1]) : measure_);
  for (std::size_t row = 0; is_heat_map() && row < rows();
       row += stride_for(line, area_of(0).height()))
    put_text(painter, {all.left() - 5, area_of(row).center().y()},
             to_qt(plan_->sweep.axes[1].values[row]), Qt::AlignRight);
}

void SweepPlot::paint_heat_map(QPainter& painter) const {
  const ValueScale scale = scale_for(scores_, false);
  const double line = small_line_height();
  const QRectF bar(frame().right() + line, frame().top(), 0.8 * line, frame().height());
  QLinearGradient colors(bar.bottomLeft(), bar.topLeft());
  for (int stop = 0; stop <= 4; ++stop)
    colors.setColorAt(stop / 4.0, color_at(ColorScale::rising, stop / 4.0));
  painter.fillRect(bar, colors);
  for (const double tick : scale.ticks())
    put_text(painter, {bar.right() + 4, height_of(tick, scale, bar)}, QString::number(tick),
             Qt::AlignLeft);
  put_upright(painter, {width() - 0.9 * line, bar.center().y()}, measure_);

  for (const PointScore& score : scores_) {
    const QRectF cell = area_of(score.point).adjusted(0.5, 0.5, -0.5, -0.5);
    if (!score.median) {
      painter.fillRect(cell, theme().control);
      continue;
    }
    const double value = score.median->value;
    const double share = scale.share(value);
    painter.fillRect(cell, QColor(color_at(ColorScale::rising, share)));
    const bool roomy = cell.height() > line && cell.width() > 4 * line && std::isfinite(value);
    painter.setPen(share < 0.12 ? Qt::white : Qt::black);
    put_text(painter, cell.center(),
             (roomy ? rounded(value) : "") + (score.diverged > 0 ? " ×" : ""));
  }
}

void SweepPlot::paint_curve(QPainter& painter) const {
  const ValueScale scale = scale_for(scores_, true);
  const QRectF all = frame();
  for (const double tick : scale.ticks()) {
    const double y = height_of(tick, scale, all);
    painter.fillRect(QRectF(all.left(), y, all.width(), 1), theme().border);
    put_text(painter, {all.left() - 5, y}, QString::number(tick), Qt::AlignRight);
  }
  const double size = small_line_height() / 4;
  std::optional<QPointF> before;
  for (const PointScore& score : scores_) {
    if (!score.median) {
      before.reset();
      continue;
    }
    const QPointF at(area_of(score.point).center().x(), height_of(score.median->value, scale, all));
    painter.fillRect(QRectF(QPointF(at.x() - size, height_of(score.median->high, scale, all)),
                            QPointF(at.x() + size, height_of(score.median->low, scale, all))),
                     faded(color_, 0.3));
    painter.setPen(QPen(color_, size / 2));
    if (before) painter.drawLine(*before, at);
    before = at;
    painter.setBrush(color_);
    if (score.diverged == 0) {
      painter.drawEllipse(at, size, size);
      continue;
    }
    painter.setPen(QPen(theme().failure, size / 2));
    for (const QPointF arm : {QPointF(1.3, 1.3), QPointF(1.3, -1.3)})
      painter.drawLine(at - size * arm, at + size * arm);
  }
}

void SweepPlot::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().panel);
  if (!plan_) {
    return paint_message(painter,
                         "Choose one or two parameters of the current run, and start.\n"
                         "A click on a result opens its run.");
  }
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setFont(small_font());
  painter.setPen(theme().muted);
  paint_axes(painter);
  is_heat_map() ? paint_heat_map(painter) : paint_curve(painter);
  if (!picked_) return;
  painter.setPen(QPen(is_heat_map() ? theme().text : theme().border, 2));
  painter.setBrush(Qt::NoBrush);
  painter.drawRect(area_of(*picked_));
}

}  // namespace slamscope
