#include "widgets/export/figure.h"

#include <QBuffer>
#include <QLayout>
#include <QPdfWriter>

#include <qcustomplot.h>

#include "widgets/plots/chart_legend.h"
#include "widgets/plots/time_plot.h"
#include "widgets/style/scale.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

// In pixels of a 120th of an inch, so that the figure fills a page's width with type of 6 to 7 pt.
constexpr int kPixelsAnInch = 120;
constexpr int kWidth = 840;
constexpr int kChartHeight = 160;
constexpr int kFigureMargin = 10;
constexpr int kLegendRow = 18;
/// Dots to each such pixel, in whatever is not drawn as vectors.
constexpr int kDetail = 3;

/// While it lives, whatever is drawn is light and of the usual size.
class PaperLook {
 public:
  PaperLook() {
    use_colors(ThemeMode::light);
    use_type_scale(1);
  }
  PaperLook(const PaperLook&) = delete;
  PaperLook& operator=(const PaperLook&) = delete;
  ~PaperLook() {
    use_colors(mode_);
    use_type_scale(scale_);
  }

  /// The light theme's counterpart of a colour from the screen.
  QColor of(const QColor& color) const {
    const Theme& from = theme(mode_);
    const auto is = [&](const QColor& other) { return other.rgb() == color.rgb(); };
    const auto like = [&](const QColor& other) { return faded(other, color.alphaF()); };
    for (std::size_t i = 0; i < from.runs.size(); ++i) {
      if (is(from.runs.at(i))) return like(theme().runs.at(i));
    }
    for (const auto role : {&Theme::text, &Theme::muted, &Theme::accent, &Theme::good,
                            &Theme::warning, &Theme::failure, &Theme::fresh, &Theme::highlight}) {
      if (is(from.*role)) return like(theme().*role);
    }
    return color;
  }

 private:
  ThemeMode mode_ = theme().mode;
  double scale_ = type_scale();
};

/// Gives a view of the window its size back.
class KeptSize {
 public:
  explicit KeptSize(QWidget* view) : view_(view), size_(view != nullptr ? view->size() : QSize()) {}
  KeptSize(const KeptSize&) = delete;
  KeptSize& operator=(const KeptSize&) = delete;
  ~KeptSize() {
    if (view_ != nullptr) view_->resize(size_);
  }

 private:
  QWidget* view_;
  QSize size_;
};

/// At this height, and with the share of the width that it has on the screen.
QImage picture_of(QWidget& view, int height) {
  view.resize(kWidth * view.width() / view.parentWidget()->width(), height);
  view.layout()->activate();
  QImage picture(view.size() * kDetail, QImage::Format_RGB32);
  picture.setDevicePixelRatio(kDetail);
  picture.fill(Qt::white);
  view.render(&picture, {}, {}, QWidget::DrawChildren);
  return picture;
}

class Figure {
 public:
  Figure(const TimePlot& shown, QWidget* beside) {
    std::vector<Chart> charts = shown.charts();
    for (Chart& chart : charts) {
      for (Curve& curve : chart.curves) curve.color = look_.of(curve.color);
    }
    lay_out_legend(charts);
    const int rows = (static_cast<int>(charts.size()) + shown.columns() - 1) / shown.columns();
    plot_size_ = {kWidth - 2 * kFigureMargin, std::max(rows, 2) * kChartHeight};
    if (beside != nullptr) beside_ = picture_of(*beside, plot_size_.height());
    if (!beside_.isNull()) plot_size_.rwidth() -= beside_.width() / kDetail + kFigureMargin;
    plot_.copy_for_paper(shown, std::move(charts), plot_size_);
  }

  QSize size() const { return {kWidth, legend_bottom_ + plot_size_.height() + kFigureMargin}; }

  void paint(QCPPainter& painter) const {
    painter.setMode(QCPPainter::pmNoCaching);
    painter.setMode(QCPPainter::pmNonCosmetic);
    painter.setMode(QCPPainter::pmVectorized);
    painter.fillRect(QRect({}, size()), Qt::white);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setFont(small_font());
    for (const auto& [entry, area] : legend_) {
      paint_glyph(painter, entry.glyph, QPointF(area.left() + 8, area.center().y() + 1), 4.5,
                  entry.color);
      painter.setPen(theme().text);
      painter.drawText(area.adjusted(20, 0, 0, 0), Qt::AlignVCenter, entry.label);
    }
    painter.translate(kFigureMargin, legend_bottom_);
    if (!beside_.isNull())
      painter.drawImage(QRect({plot_size_.width() + kFigureMargin, 0}, beside_.size() / kDetail),
                        beside_);
    plot_.paint_on(painter);
  }

 private:
  void lay_out_legend(const std::vector<Chart>& charts) {
    const QFontMetrics metrics(small_font());
    QPoint corner(kFigureMargin, kFigureMargin / 2);
    QStringList listed;
    for (const LegendEntry& entry : legend_of(charts)) {
      if (entry.glyph == Glyph::none || listed.contains(entry.label)) continue;
      listed << entry.label;
      const int width = metrics.horizontalAdvance(entry.label) + 34;
      if (corner.x() > kFigureMargin && corner.x() + width > kWidth)
        corner = {kFigureMargin, corner.y() + kLegendRow};
      legend_.emplace_back(entry, QRect(corner, QSize(width, kLegendRow)));
      corner.rx() += width;
      legend_bottom_ = corner.y() + kLegendRow;
    }
  }

  PaperLook look_;
  TimePlot plot_;
  QSize plot_size_;
  QImage beside_;
  std::vector<std::pair<LegendEntry, QRect>> legend_;
  int legend_bottom_ = kFigureMargin / 2;
};

}  // namespace

QByteArray figure_pdf(const TimePlot& plot, QWidget* beside) {
  const KeptSize kept(beside);
  const Figure figure(plot, beside);
  QBuffer bytes;
  bytes.open(QIODevice::WriteOnly);
  QPdfWriter writer(&bytes);
  writer.setCreator("slamscope");
  writer.setResolution(kPixelsAnInch);
  writer.setPageSize(
      QPageSize(QSizeF(figure.size()) / kPixelsAnInch, QPageSize::Inch, {}, QPageSize::ExactMatch));
  writer.setPageMargins({});
  QCPPainter painter(&writer);
  figure.paint(painter);
  painter.end();
  return bytes.data();
}

QByteArray figure_png(const TimePlot& plot, QWidget* beside) {
  const KeptSize kept(beside);
  const Figure figure(plot, beside);
  QImage image(figure.size() * kDetail, QImage::Format_RGB32);
  QCPPainter painter(&image);
  painter.scale(kDetail, kDetail);
  figure.paint(painter);
  painter.end();
  const int dots_a_metre = qRound(kDetail * kPixelsAnInch / 0.0254);
  image.setDotsPerMeterX(dots_a_metre);
  image.setDotsPerMeterY(dots_a_metre);
  QBuffer bytes;
  image.save(&bytes, "PNG");
  return bytes.data();
}

}  // namespace slamscope
