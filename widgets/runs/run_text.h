#pragma once

#include <QStringList>

#include "core/playback/frame_cost.h"
#include "core/playback/run_snapshot.h"

namespace slamscope {

QString metres(double length);

/// "ψ = 2 px": by its symbol, or else by its key.
QString setting_text(const Parameter& parameter, const ParameterValue& value);

/// The mean. Empty if none was spent.
std::optional<double> milliseconds_a_frame(const RunSnapshot& run, double FrameCost::* part);

/// All that sets a run apart from its estimator's default run, one phrase each.
QStringList differences(const RunSpec& spec);

}  // namespace slamscope
