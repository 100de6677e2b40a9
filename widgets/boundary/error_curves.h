#pragma once

#include "core/model/fusion_report.h"
#include "widgets/plots/feature_history.h"

namespace slamscope {

struct ShownRun;

/// ψ is `per_unit` times the parameter `key`. It is taken from the run's schedule and not from its
/// reports, so that it is whole from the moment of a change.
Curve layer_of(const Workspace& workspace, const ShownRun& run, std::string_view key,
               double per_unit = 1);

/// Adds the edges of another run's layer, whose ψ is in `series`, with a point only where they
/// step.
void add_other_layer(Chart& chart, const Workspace& workspace, const ShownRun& run,
                     std::string_view series);

/// Adds the errors along one axis of a measured position or attitude.
void add_pose_errors(Chart& chart, const Workspace& workspace, const ShownRun& run,
                     const FusionReport::Layer& layer, std::size_t axis);

/// Adds one feature's errors along an image axis, and its own layer if that varies with time.
void add_feature_errors(Chart& chart, const FeatureHistory& history, int axis, bool time_varying);

/// Adds the spread of all accepted features' errors along an image axis. Where there are no
/// `reports`, the root mean square from the run's digests stands in.
void add_error_spread(Chart& chart, const Workspace& workspace, const ShownRun& run,
                      const Reports& reports, int axis);

/// Gives the charts one scale about zero that holds the layer and nearly all errors. Marks beyond
/// it are moved to its end. It is logarithmic if the layer would flatten the errors.
void share_scale(std::initializer_list<Chart*> charts);

}  // namespace slamscope
