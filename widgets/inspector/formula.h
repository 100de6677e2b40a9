#pragma once

#include <QPainterPath>
#include <QString>

namespace slamscope {

/// A typeset equation: its outline, in units of the type size, from the left end of its baseline.
struct Formula {
  QPainterPath outline;
  double width = 0;
};

/// `source` is in the part of TeX that core/model/stage_report.h describes. What is not, or is cut
/// short, is set as far as it goes.
Formula typeset(const QString& source);

}  // namespace slamscope
