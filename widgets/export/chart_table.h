#pragma once

#include "core/io/tables/result_table.h"
#include "widgets/plots/chart.h"

namespace slamscope {

/// A row for each value of each curve, with `along` as the heading of its place.
ResultTable table_of(const std::vector<Chart>& charts, const QString& along);

}  // namespace slamscope
