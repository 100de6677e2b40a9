#pragma once

#include <functional>

#include "core/playback/engine.h"

namespace slamscope {

/// Told every now and then how much of the work is done.
using Progress = std::function<void(int done, int total)>;

/// For runs that nobody scrubs through, and that therefore need little kept.
EngineOptions headless_options(int threads);

/// Waits until the engine's runs are finished.
RunSnapshots finish_runs(Engine& engine, const Progress& progress = {});

}  // namespace slamscope
