#include "widgets/plots/time_plot.h"

#include <qcustomplot.h>

#include "widgets/controls/canvas.h"
#include "widgets/plots/chart_scale.h"
#include "widgets/style/glyph.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr int kHeadingHeight = 19;
constexpr const char* kCursorLayer = "overlay";  // QCustomPlot gives it a buffer of its own.

void style_axis(QCPAxis* axis) {
  axis->setBasePen(axis->orientation() == Qt::Horizontal ? QPen(theme().border) : QPen(Qt::NoPen));
  axis->setTickPen(Qt::NoPen);
  axis->setSubTicks(false);
  axis->setTickLabelColor(theme().muted);
  axis->setLabelColor(theme().muted);
  QFont font = small_font();
  axis->setLabelFont(font);
  font.setPixelSize(10);
  axis->setTickLabelFont(font);
  axis->setTickLabelPadding(3);
  axis->setLabelPadding(1);
  axis->setPadding(0);
  axis->setNumberFormat("g");
  axis->grid()->setPen(QPen(faded(theme().border, 0.55), 0));
  axis->grid()->setZeroLinePen(QPen(theme().border, 0));
}

void set_scale(QCPAxis* axis, const Chart& chart) {
  QSharedPointer<QCPAxisTicker> ticker(chart.logarithmic ? new QCPAxisTickerLog
                                                         : new QCPAxisTicker);
  ticker->setTickCount(3);
  axis->setTicker(ticker);
  axis->setScaleType(chart.logarithmic ? QCPAxis::stLogarithmic : QCPAxis::stLinear);
  axis->setLabel(chart.unit);
}

QCPGraph* add_graph(QCPAxisRect* axes, const Curve& curve, const std::vector<double>& values) {
  QVector<QCPGraphData> points;
  points.reserve(std::ssize(values));
  for (std::size_t i = 0; i < values.size(); ++i) {
    points.append({curve.time[i], std::isfinite(values[i]) ? values[i] : qQNaN()});
  }
  QCPGraph* graph =
      axes->parentPlot()->addGraph(axes->axis(QCPAxis::atBottom), axes->axis(QCPAxis::atLeft));
  graph->data()->set(points, true);
  graph->setPen(Qt::NoPen);
  return graph;
}

/// Opaque, since a line's short segments overlap and would add a pale colour up to a full one.
QColor on_panel(const QColor& color) {
  const QColor& panel = theme().panel;
  const auto mix = [&](float under, float over) { return std::lerp(under, over, color.alphaF()); };
  return QColor::fromRgbF(mix(panel.redF(), color.redF()), mix(panel.greenF(), color.greenF()),
                          mix(panel.blueF(), color.blueF()));
}

void add_curve(QCPAxisRect* axes, const Curve& curve) {
  QCPGraph* graph = add_graph(axes, curve, curve.value);
  if (curve.style == Curve::Style::band) {
    graph->setBrush(faded(curve.color, 0.18));
    graph->setChannelFillGraph(add_graph(axes, curve, curve.lower));
    graph->setLayer("grid");
  } else {
    graph->setPen(QPen(on_panel(curve.color), curve.style == Curve::Style::line ? 1.5 : 1));
  }
}

}  // namespace

/// All that changes with the cursor: its line, and each chart's heading with the values there.
class TimePlot::Headings : public QCPLayerable {
 public:
  explicit Headings(const TimePlot& owner)
      : QCPLayerable(owner.plot_, kCursorLayer), owner_(&owner) {}

 protected:
  void applyDefaultAntialiasingHint(QCPPainter* painter) const override {
    painter->setAntialiasing(true);
  }

  void draw(QCPPainter* painter) override {
    for (std::size_t i = 0; i < owner_->axes_.size(); ++i) {
      const QCPAxisRect& axes = *owner_->axes_[i];
      const double x = axes.axis(QCPAxis::atBottom)->coordToPixel(owner_->cursor_);
      if (x >= axes.left() - 1 && x <= axes.right() + 1) {
        painter->setPen(QPen(faded(theme().text, 0.8), 1));
        painter->drawLine(QLineF(std::round(x), axes.top(), std::round(x), axes.bottom()));
      }
      draw_heading(
          *painter, owner_->charts_[i],
          QRect(axes.left(), axes.top() - kHeadingHeight + 2, axes.width(), kHeadingHeight - 2));
    }
  }

 private:
  void draw_heading(QPainter& painter, const Chart& chart, QRect area) const {
    painter.setFont(small_font(QFont::DemiBold));
    painter.setPen(theme().text);
    painter.drawText(area, Qt::AlignVCenter, chart.title);
    area.adjust(painter.fontMetrics().horizontalAdvance(chart.title) + 10, 0, 0, 0);
    painter.setFont(small_font());
    const QFontMetrics metrics = painter.fontMetrics();
    const auto count = std::ranges::count(chart.curves, true, &Curve::read_out);
    for (const Curve& curve : chart.curves) {
      if (!curve.read_out) continue;
      // Equal slots keep the labels still while the numbers change.
      const int room = area.width() / static_cast<int>(count - drawn_before(chart, curve));
      const int slot = std::min(room, metrics.horizontalAdvance(curve.label) + 72);
      const std::optional<double> value = value_at(curve, owner_->cursor_);
      QString text = (curve.label + " " + (value ? rounded(*value) : "–")).trimmed();
      if (value && metrics.horizontalAdvance(text) > slot - 12) {
        text = curve.label + " " + QString::number(*value, 'g', 2);
      }
      if (metrics.horizontalAdvance(text) > slot - 12) text = curve.label;
      paint_glyph(painter, Glyph::dot, QPointF(area.left() + 3, area.center().y() + 0.5), 4,
                  curve.color);
      painter.setPen(theme().muted);
      painter.drawText(area.adjusted(10, 0, 0, 0), Qt::AlignVCenter,
                       metrics.elidedText(text, Qt::ElideRight, slot - 10));
      area.adjust(slot, 0, 0, 0);
    }
  }

  static std::ptrdiff_t drawn_before(const Chart& chart, const Curve& curve) {
    return std::ranges::count(chart.curves.data(), &curve, true, &Curve::read_out);
  }

  const TimePlot* owner_;
};

TimePlot::TimePlot() : plot_(new QCustomPlot) {
  setObjectName("time plot");
  auto* layout = new QVBoxLayout(this);
  layout->setContentsMargins(8, 0, 10, 0);
  layout->addWidget(plot_);
  plot_->setLocale(QLocale::c());
  plot_->setPlottingHint(QCP::phFastPolylines);
  plot_->plotLayout()->clear();
  plot_->plotLayout()->setRowSpacing(0);
  plot_->plotLayout()->setColumnSpacing(10);
  plot_->installEventFilter(this);
  new Headings(*this);
  connect(plot_, &QCustomPlot::afterReplot, this, [this] { ++replots_; });
}

void TimePlot::build_grid(int columns) {
  plot_->plotLayout()->clear();
  qDeleteAll(plot_->findChildren<QCPMarginGroup*>());
  axes_.clear();
  columns_ = columns;
  const int count = static_cast<int>(charts_.size());
  for (int i = 0; i < count; ++i) {
    auto* axes = new QCPAxisRect(plot_);
    plot_->plotLayout()->addElement(i / columns, i % columns, axes);
    axes->setMinimumMargins({46, kHeadingHeight, 4, 4});
    axes->setMinimumSize(40, 24);
    axes->setMarginGroup(
        QCP::msLeft, i < columns
                         ? new QCPMarginGroup(plot_)
                         : axes_[static_cast<std::size_t>(i % columns)]->marginGroup(QCP::msLeft));
    const bool lowest = i + columns >= count;
    axes->axis(QCPAxis::atBottom)->setTickLabels(lowest);
    axes->axis(QCPAxis::atBottom)->setLabel(lowest ? "time (s)" : "");
    for (QCPAxis* axis : axes->axes()) axis->grid()->setLayer("grid");
    axes_.push_back(axes);
  }
  const int rows = (count + columns - 1) / columns;
  // The lowest row also holds the time axis.
  if (rows > 1) plot_->plotLayout()->setRowStretchFactor(rows - 1, 1.25);
  setMinimumHeight(rows * 76 + 30);
}

void TimePlot::set_charts(std::vector<Chart> charts, int columns) {
  charts_ = std::move(charts);
  plot_->clearGraphs();
  if (charts_.size() != axes_.size() || columns != columns_) build_grid(columns);
  plot_->setBackground(theme().panel);
  for (std::size_t i = 0; i < charts_.size(); ++i) {
    for (QCPAxis* axis : axes_[i]->axes()) style_axis(axis);
    set_scale(axes_[i]->axis(QCPAxis::atLeft), charts_[i]);
    for (const Curve& curve : charts_[i].curves) add_curve(axes_[i], curve);
  }
  show_span(span_);
}

void TimePlot::set_duration(double seconds) {
  duration_ = std::max(seconds, 1e-3);
  show_all();
}

void TimePlot::show_all() { show_span({0, duration_}); }

void TimePlot::show_span(TimeSpan span) {
  const double length = std::min(span.length(), duration_);
  const double begin = std::clamp(span.begin, 0.0, duration_ - length);
  span_ = {begin, begin + length};
  for (std::size_t i = 0; i < charts_.size(); ++i) {
    const auto [low, high] = value_range(charts_[i], span_);
    axes_[i]->axis(QCPAxis::atBottom)->setRange(span_.begin, span_.end);
    axes_[i]->axis(QCPAxis::atLeft)->setRange(low, high);
  }
  plot_->setBufferDevicePixelRatio(devicePixelRatioF());
  plot_->replot(QCustomPlot::rpQueuedRefresh);
}

void TimePlot::set_cursor(double time) {
  if (time == cursor_) return;
  cursor_ = time;
  if (span_.length() < duration_ && (time < span_.begin || time > span_.end)) {
    show_span({time - 0.1 * span_.length(), time + 0.9 * span_.length()});
  } else {
    plot_->layer(kCursorLayer)->replot();
  }
}

QCPAxisRect* TimePlot::axes_at(QPointF pointer) const {
  return *std::ranges::min_element(axes_, {}, [&](const QCPAxisRect* axes) {
    return (axes->outerRect().center() - pointer).manhattanLength();
  });
}

void TimePlot::drag(const QMouseEvent& event) {
  const bool pressed = event.type() == QEvent::MouseButtonPress;
  if (pressed) pressed_at_ = event.position();
  const double time =
      axes_at(pressed_at_)->axis(QCPAxis::atBottom)->pixelToCoord(event.position().x());
  if (pressed) grabbed_time_ = time;
  if (event.buttons() == Qt::LeftButton && event.modifiers() == Qt::NoModifier) {
    on_seek(std::clamp(time, span_.begin, span_.end));
  } else if (event.buttons() != Qt::NoButton) {
    show_span({span_.begin + grabbed_time_ - time, span_.end + grabbed_time_ - time});
  }
}

bool TimePlot::eventFilter(QObject* /*watched*/, QEvent* event) {
  if (axes_.empty()) return false;
  switch (event->type()) {
    case QEvent::MouseButtonPress:
    case QEvent::MouseMove:
      drag(*static_cast<QMouseEvent*>(event));
      return true;
    case QEvent::MouseButtonDblClick:
      show_all();
      return true;
    case QEvent::Wheel: {
      constexpr double kShortest = 0.1;
      const auto& wheel = *static_cast<QWheelEvent*>(event);
      const double pivot =
          axes_at(wheel.position())->axis(QCPAxis::atBottom)->pixelToCoord(wheel.position().x());
      const double factor = std::min(zoom_factor(wheel), span_.length() / kShortest);
      show_span({pivot - (pivot - span_.begin) / factor, pivot + (span_.end - pivot) / factor});
      return true;
    }
    default:
      return false;
  }
}

}  // namespace slamscope
