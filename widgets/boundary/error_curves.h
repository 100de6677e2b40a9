#pragma once

#include "widgets/plots/feature_history.h"

namespace slamscope {

struct ShownRun;

/// Adds one feature's errors along an image axis, and its own layer if that varies with time.
void add_feature_errors(Chart& chart, const FeatureHistory& history, int axis, bool time_varying);

/// Adds the spread of all accepted features' errors along an image axis. Where there are no
/// `reports`, the root mean square from the run's digests stands in.
void add_error_spread(Chart& chart, const Workspace& workspace, const ShownRun& run,
                      const Reports& reports, int axis);

/// Gives the charts one scale about zero that holds the layer and nearly all errors. Marks beyond
/// it are moved to its end. It is logarithmic if the layer would flatten the errors.
void share_scale(Chart& u, Chart& v);

}  // namespace slamscope
