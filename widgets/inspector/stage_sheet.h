#pragma once

#include <QWidget>
#include <map>

#include "widgets/inspector/formula.h"
#include "widgets/inspector/stage_page.h"

namespace slamscope {

/// Sets a StagePage in type, as high as it needs to be at its width. All sizes follow the font's.
class StageSheet : public QWidget {
 public:
  void set_page(StagePage page);
  const StagePage& page() const { return page_; }

 protected:
  bool event(QEvent* event) override;
  void paintEvent(QPaintEvent* event) override;

 private:
  enum class Voice { heading, plain, muted, note };

  struct Words {
    QRectF area;
    QString text;
    Voice voice = Voice::plain;
    int flags = 0;
  };

  struct PlacedFormula {
    const Formula* formula = nullptr;
    QPointF origin;
    double size = 0;
    Voice voice = Voice::plain;
  };

  static QFont font_of(Voice voice);
  static QColor color_of(Voice voice);
  const Formula& formula_of(const QString& source);

  void lay_out();
  /// Each goes below what is there, and moves `bottom_` down.
  void add_heading(const StageSection& section);
  void add_paragraph(const QString& text, Voice voice);
  void add_equations(const QStringList& equations);
  void add_rows(const std::vector<StageRow>& rows);

  StagePage page_;
  std::map<QString, Formula> typeset_;

  double em_ = 0;
  double left_ = 0;
  double room_ = 0;  ///< The width between the margins.
  double bottom_ = 0;
  std::vector<Words> words_;
  std::vector<PlacedFormula> formulas_;
  std::vector<QRectF> plates_;
  std::vector<std::pair<QRectF, const StageRow*>> rows_;
};

}  // namespace slamscope
