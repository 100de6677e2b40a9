#include "widgets/export/chart_table.h"

#include <QStringList>
#include <cmath>

namespace slamscope {
namespace {

/// On the screen only its colour tells whose a band is.
std::string curve_name(const Curve& curve, const Chart& chart) {
  QStringList words;
  if (!curve.lower.empty()) {
    for (const Curve* other = &curve; other-- != chart.curves.data();) {
      if (!other->lower.empty() || other->color != curve.color) continue;
      words << other->group;
      break;
    }
  }
  if (curve.group != chart.title) words << curve.group;
  if (!curve.group.endsWith(curve.label)) words << curve.label;
  words.removeAll(QString());
  return words.join(": ").toStdString();
}

}  // namespace

ResultTable table_of(const std::vector<Chart>& charts, const QString& along) {
  ResultTable table{{"chart", "unit", "curve", along.toStdString(), "value", "lower", "upper"}};
  for (const Chart& chart : charts) {
    for (const Curve& curve : chart.curves) {
      const std::string name = curve_name(curve, chart);
      const bool band = !curve.lower.empty();
      for (std::size_t i = 0; i < curve.time.size(); ++i) {
        if (!std::isfinite(curve.value[i])) continue;
        table.rows.push_back({chart.title.toStdString(), chart.unit.toStdString(), name,
                              curve.time[i], band ? kNoValue : curve.value[i],
                              band ? curve.lower[i] : kNoValue, band ? curve.value[i] : kNoValue});
      }
    }
  }
  return table;
}

}  // namespace slamscope
