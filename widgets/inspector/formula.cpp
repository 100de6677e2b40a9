#include "widgets/inspector/formula.h"

#include <QFontMetricsF>
#include <QTransform>

namespace slamscope {
namespace {

/// Outlines are taken at this size, at which rounding to pixels is of no account.
constexpr int kEm = 200;

// In units of the type size.
constexpr double kScript = 0.7;
constexpr double kThinSpace = 0.12;
constexpr double kAxis = 0.31;  ///< The height of a minus sign and of a fraction's bar.
constexpr double kRule = 0.055;

Formula resized(const Formula& formula, double factor) {
  return {QTransform::fromScale(factor, factor).map(formula.outline), factor * formula.width};
}

Formula letters(const QString& text, bool italic) {
  QFont font("DejaVu Serif");
  font.setStyleHint(QFont::Serif);
  font.setPixelSize(kEm);
  font.setItalic(italic);
  font.setHintingPreference(QFont::PreferNoHinting);
  Formula formula{{}, QFontMetricsF(font).horizontalAdvance(text)};
  formula.outline.addText(0, 0, font, text);
  return resized(formula, 1.0 / kEm);
}

void put(Formula& whole, const Formula& part, double x, double y) {
  whole.outline.addPath(part.outline.translated(x, y));
  whole.width = std::max(whole.width, x + part.width);
}

Formula with_hat(Formula base) {
  const QRectF ink = base.outline.boundingRect();
  const Formula hat = letters("ˆ", false);
  const QRectF own = hat.outline.boundingRect();
  base.outline.addPath(hat.outline.translated(ink.center().x() + 0.07 - own.center().x(),
                                              ink.top() - 0.08 - own.bottom()));
  return base;
}

Formula fraction(const Formula& over, const Formula& under) {
  constexpr double kGap = 0.14;
  Formula whole{{}, std::max(over.width, under.width) + 2 * kThinSpace};
  whole.outline.addRect(0, -kAxis - kRule / 2, whole.width, kRule);
  put(whole, over, (whole.width - over.width) / 2,
      -kAxis - kGap - over.outline.boundingRect().bottom());
  put(whole, under, (whole.width - under.width) / 2,
      -kAxis + kGap - under.outline.boundingRect().top());
  return whole;
}

/// Reads by recursive descent. Signs in a script get no space around them.
class Typesetter {
 public:
  explicit Typesetter(const QString& source) : rest_(source) {}

  Formula row(bool in_script) {
    Formula whole;
    while (!rest_.isEmpty() && !take(u"}")) {
      if (take(u" ")) continue;
      const QChar first = rest_.front();
      const bool relation = QStringView(u"=≤<∼∝←").contains(first);
      const bool operation = QStringView(u"+−⊕").contains(first);
      const double space = in_script ? 0 : relation ? 0.22 : operation ? 0.14 : 0;
      put(whole, with_scripts(atom(in_script)), whole.width + space, 0);
      whole.width += first == ',' ? 2 * kThinSpace : space;
    }
    return whole;
  }

 private:
  bool take(QStringView word) {
    if (!rest_.startsWith(word)) return false;
    rest_ = rest_.sliced(word.size());
    return true;
  }

  Formula atom(bool in_script) {
    if (rest_.isEmpty()) return {};
    if (take(u"{")) return row(in_script);
    if (take(u"\\,")) return {{}, kThinSpace};
    if (take(u"\\hat")) return with_hat(atom(in_script));
    if (take(u"\\frac")) {
      constexpr double kSize = 0.9;
      const Formula over = resized(atom(in_script), kSize);
      return fraction(over, resized(atom(in_script), kSize));
    }
    if (take(u"\\text{")) {
      const QString text = rest_.toString().section('}', 0, 0);
      take(text);
      take(u"}");
      return letters(text, false);
    }
    const QChar sign = rest_.front();
    rest_ = rest_.sliced(1);
    const bool greek_capital = sign.script() == QChar::Script_Greek && sign.isUpper();
    return letters(sign, sign.isLetter() && !greek_capital);
  }

  /// A prime stands where a superscript does, so a subscript goes under it.
  Formula with_scripts(Formula base) {
    const double left = base.width;
    const double right = std::max(left, base.outline.boundingRect().right()) + 0.03;
    Formula lower;
    bool raised = false;
    while (true) {
      if (take(u"_")) {
        lower = resized(atom(true), kScript);
      } else if (take(u"^")) {
        put(base, resized(atom(true), kScript), right, -0.44);
        raised = true;
      } else if (take(u"′")) {
        put(base, letters("′", false), right, 0);
      } else {
        break;
      }
    }
    put(base, lower, left, raised ? 0.3 : 0.2);
    if (base.width > left) base.width += 0.05;
    return base;
  }

  QStringView rest_;
};

}  // namespace

Formula typeset(const QString& source) {
  Formula formula = Typesetter(source).row(false);
  formula.outline.setFillRule(Qt::WindingFill);
  return formula;
}

}  // namespace slamscope
