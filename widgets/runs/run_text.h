#pragma once

#include <QStringList>

#include "core/playback/run_spec.h"

namespace slamscope {

QString metres(double length);

/// "ψ = 2 px": by its symbol, or else by its key.
QString setting_text(const Parameter& parameter, const ParameterValue& value);

/// All that sets a run apart from its estimator's default run, one phrase each.
QStringList differences(const RunSpec& spec);

}  // namespace slamscope
