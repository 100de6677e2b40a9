#include "widgets/inspector/stage_sheet.h"

#include <QHelpEvent>
#include <QPainter>
#include <QToolTip>
#include <cmath>

#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {

void StageSheet::set_page(StagePage page) {
  if (page == page_) return;
  page_ = std::move(page);
  lay_out();
}

bool StageSheet::event(QEvent* event) {
  const QEvent::Type type = event->type();
  if (type == QEvent::Resize || type == QEvent::FontChange || type == QEvent::StyleChange)
    lay_out();
  if (type != QEvent::ToolTip) return QWidget::event(event);
  const auto* help = static_cast<QHelpEvent*>(event);
  for (const auto& [area, row] : rows_) {
    if (area.contains(help->pos()))
      QToolTip::showText(help->globalPos(), tooltip(row->label, row->help), this, area.toRect());
  }
  return true;
}

void StageSheet::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.setRenderHint(QPainter::Antialiasing);
  painter.setPen(Qt::NoPen);
  painter.setBrush(theme().control);
  for (const QRectF& plate : plates_) painter.drawRoundedRect(plate, 0.4 * em_, 0.4 * em_);
  for (const Words& words : words_) {
    painter.setFont(font_of(words.voice));
    painter.setPen(color_of(words.voice));
    painter.drawText(words.area, words.flags | Qt::TextDontClip, words.text);
  }
  for (const auto& [formula, origin, size, voice] : formulas_) {
    painter.setTransform(QTransform(size, 0, 0, size, origin.x(), std::round(origin.y())));
    painter.fillPath(formula->outline, color_of(voice));
  }
}

QFont StageSheet::font_of(Voice voice) {
  return small_font(voice == Voice::heading ? QFont::DemiBold : QFont::Normal);
}

QColor StageSheet::color_of(Voice voice) {
  if (voice == Voice::note) return theme().warning;
  return voice == Voice::muted ? theme().muted : theme().text;
}

const Formula& StageSheet::formula_of(const QString& source) {
  const auto [entry, fresh] = typeset_.try_emplace(source);
  if (fresh) entry->second = typeset(source);
  return entry->second;
}

void StageSheet::lay_out() {
  em_ = QFontInfo(font_of(Voice::plain)).pixelSize();
  left_ = em_;
  room_ = std::max(em_, width() - 2 * left_);
  bottom_ = 0;
  words_.clear();
  formulas_.clear();
  plates_.clear();
  rows_.clear();
  for (const StageSection& section : page_) {
    bottom_ += 0.5 * em_;
    add_heading(section);
    add_paragraph(section.text, Voice::muted);
    add_equations(section.equations);
    add_paragraph(section.note, Voice::note);
    add_rows(section.rows);
  }
  setMinimumHeight(static_cast<int>(std::ceil(bottom_)));
  update();
}

void StageSheet::add_heading(const StageSection& section) {
  const QFontMetricsF bold(font_of(Voice::heading));
  const double indent = bold.horizontalAdvance(section.heading) + 0.7 * em_;
  const QRectF line(left_, bottom_, room_, bold.height());
  words_.push_back({line, section.heading, Voice::heading});
  words_.push_back({line.adjusted(indent, 0, 0, 0),
                    QFontMetricsF(font_of(Voice::plain))
                        .elidedText(section.aside, Qt::ElideRight, room_ - indent)});
  bottom_ += line.height() + 0.15 * em_;
}

void StageSheet::add_paragraph(const QString& text, Voice voice) {
  if (text.isEmpty()) return;
  QRectF area(left_, bottom_, room_, 0);
  area.setHeight(QFontMetricsF(font_of(voice)).boundingRect(area, Qt::TextWordWrap, text).height());
  words_.push_back({area, text, voice, Qt::TextWordWrap});
  bottom_ += area.height() + 0.15 * em_;
}

void StageSheet::add_equations(const QStringList& equations) {
  if (equations.isEmpty()) return;
  // The gaps are in units of the equations' size, which gives way only to one that would not fit.
  constexpr double kBetween = 1.5;
  constexpr double kLeading = 0.4;
  const double room = room_ - em_;
  double size = 1.2 * em_;
  for (const QString& equation : equations)
    size = std::min(size, room / formula_of(equation).width);

  const double top = bottom_ += 0.2 * em_;
  for (auto next = equations.begin(); next != equations.end();) {
    std::vector<const Formula*> line;
    double width = -kBetween;
    QRectF ink;
    for (; next != equations.end(); ++next) {
      const Formula& formula = formula_of(*next);
      if (!line.empty() && size * (width + kBetween + formula.width) > room) break;
      line.push_back(&formula);
      width += kBetween + formula.width;
      ink |= formula.outline.boundingRect();
    }
    QPointF origin(left_ + (room_ - size * width) / 2, bottom_ + size * (kLeading - ink.top()));
    for (const Formula* formula : line) {
      formulas_.push_back({formula, origin, size});
      origin.rx() += size * (formula->width + kBetween);
    }
    bottom_ = origin.y() + size * ink.bottom();
  }
  bottom_ += size * kLeading;
  plates_.emplace_back(left_, top, room_, bottom_ - top);
  bottom_ += 0.4 * em_;
}

void StageSheet::add_rows(const std::vector<StageRow>& rows) {
  constexpr double kNarrowestColumn = 14;  // In units of the type size.
  const QFontMetricsF metrics(font_of(Voice::plain));
  const double gutter = em_;
  const int columns = std::max(1, static_cast<int>((room_ + gutter) / (kNarrowestColumn * em_)));
  const double pitch = (room_ + gutter) / columns;
  const double height = std::round(metrics.height() + 0.15 * em_);
  int column = 0;
  for (const StageRow& row : rows) {
    const Formula& symbol = formula_of(row.symbol);
    const double indent = metrics.horizontalAdvance(row.label + ' ');
    const double needed =
        indent + em_ * (symbol.width + 0.3) + metrics.horizontalAdvance(row.value);
    const int span = std::min(columns, static_cast<int>(std::ceil((needed + gutter) / pitch)));
    if (column + span > columns) {
      column = 0;
      bottom_ += height;
    }
    const QRectF cell(left_ + column * pitch, std::round(bottom_), span * pitch - gutter, height);
    words_.push_back({cell, row.label, Voice::muted});
    formulas_.push_back(
        {&symbol, cell.topLeft() + QPointF(indent, metrics.ascent()), em_, Voice::muted});
    words_.push_back({cell, row.value, Voice::plain, Qt::AlignRight});
    rows_.emplace_back(cell, &row);
    column += span;
  }
  if (!rows.empty()) bottom_ += height;
}

}  // namespace slamscope
