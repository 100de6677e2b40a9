#pragma once

#include <QColor>
#include <QString>
#include <vector>

namespace slamscope {

/// Values over time. One that is not finite leaves a gap.
struct Curve {
  enum class Style { line, thin_line, band };

  QString label;  ///< Beside its value at the cursor.
  QString group;  ///< Its entry in the legend, if it has one.
  QColor color;
  Style style = Style::line;
  bool read_out = true;       ///< Its value at the cursor is shown.
  std::vector<double> time;   ///< Seconds since the first frame, rising.
  std::vector<double> value;  ///< A band's upper edge.
  std::vector<double> lower;  ///< A band's lower edge.

  void add(double at, double y) {
    time.push_back(at);
    value.push_back(y);
  }
  void add(double at, double low, double high) {
    add(at, high);
    lower.push_back(low);
  }
};

/// Curves that share an axis.
struct Chart {
  QString title;
  QString unit;
  bool logarithmic = false;
  std::vector<Curve> curves;
};

struct TimeSpan {
  double begin = 0;
  double end = 1;

  double length() const { return end - begin; }
};

}  // namespace slamscope
