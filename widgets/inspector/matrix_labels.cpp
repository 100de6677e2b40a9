#include "widgets/inspector/matrix_labels.h"

#include <QPainter>

#include "widgets/inspector/correlation.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

double label_height() { return scaled(12); }

struct RowLabel {
  QString text;
  double row = 0;    ///< Where its rows are on screen.
  double place = 0;  ///< Where the text is.
  bool selected = false;
};

std::vector<RowLabel> place_labels(const std::vector<StateEntry>& entries,
                                   const QTransform& view_from_matrix, const QRect& area,
                                   std::optional<FeatureId> selected) {
  const double cell = view_from_matrix.m22();
  const bool each = cell >= label_height();
  const auto repeated = [&](const StateBlock& block) {
    return block.landmark || std::ranges::any_of(entries, [&](const StateEntry& other) {
             return other.block != &block && other.block->name == block.name;
           });
  };
  std::vector<RowLabel> labels;
  double free_from = area.top() + label_height() / 4;
  bool leading = true;
  for (double top = view_from_matrix.dy() - cell; const StateEntry& entry : entries) {
    top += cell;
    if (!each && entry.component != 0) continue;
    const StateBlock& block = *entry.block;
    leading = leading && !repeated(block);
    const double row = top + cell * (each ? 1 : static_cast<double>(block.components.size())) / 2;
    if (row < area.top() || row > area.bottom()) continue;
    RowLabel label{each ? entry.name() : to_qt(block.name), row, row,
                   selected && block.landmark == selected};
    // The few blocks of the vehicle make way for each other. Of the many after them, some are
    // named.
    if (leading || label.selected) label.place = std::max(row, free_from);
    if (label.selected && !leading) {
      while (!labels.empty() && labels.back().place == labels.back().row &&
             !labels.back().selected && labels.back().place > row - label_height()) {
        labels.pop_back();
      }
      label.place = labels.empty() ? row : std::max(row, labels.back().place + label_height());
    } else if (label.place < free_from ||
               (!leading && !block.landmark && 3 * cell < label_height())) {
      continue;
    }
    free_from = label.place + label_height();
    labels.push_back(std::move(label));
  }
  return labels;
}

}  // namespace

void paint_row_labels(QPainter& painter, const std::vector<StateEntry>& entries,
                      const QTransform& view_from_matrix, const QRect& area,
                      std::optional<FeatureId> selected) {
  constexpr double kLeader = 12;
  painter.setFont(tick_font());
  const double right = area.left() - kLeader - 3;
  for (const RowLabel& label : place_labels(entries, view_from_matrix, area, selected)) {
    const QColor color = label.selected ? theme().highlight : theme().muted;
    painter.setPen(QPen(faded(color, 0.6), 1));
    painter.drawLine(QLineF(area.left() - kLeader, label.place, area.left() - 2, label.row));
    painter.setPen(color);
    painter.drawText(
        QRectF(0, label.place - label_height(), right, 2 * label_height()),
        Qt::AlignRight | Qt::AlignVCenter,
        painter.fontMetrics().elidedText(label.text, Qt::ElideMiddle, qRound(right) - 4));
  }
}

void paint_color_scale(QPainter& painter, const QRect& area) {
  painter.setFont(tick_font());
  painter.setPen(theme().muted);
  const double side = scaled(9);
  double left = area.center().x() - scaled(125);
  const auto write = [&](const QString& text, double gap) {
    painter.drawText(QRectF(left, area.top(), area.width(), area.height()), Qt::AlignVCenter, text);
    left += painter.fontMetrics().horizontalAdvance(text) + gap;
  };
  const auto fill = [&](double width, const QBrush& brush) {
    painter.fillRect(QRectF(left, area.top() + (area.height() - side) / 2, width, side), brush);
    left += width + 4;
  };

  write("−1", 4);
  const double length = scaled(110);
  QLinearGradient gradient(left, 0, left + length, 0);
  for (const double value : {-1.0, -0.5, 0.0, 0.5, 1.0})
    gradient.setColorAt((1 + value) / 2, color_of({.value = value}));
  fill(length, gradient);
  write("1", scaled(14));
  for (const auto& [kind, text] :
       {std::pair{Correlation::Kind::fixed, "σ = 0"}, {Correlation::Kind::broken, "invalid"}}) {
    fill(side, QColor(color_of({kind})));
    write(text, scaled(10));
  }
}

}  // namespace slamscope
