#pragma once

#include <filesystem>
#include <functional>

#include "core/model/dataset.h"

namespace slamscope {

/// Writes `folder`/mav0, which open_recording() reads back to the same data. It appears only once
/// it is whole, and one that is already there is refused, never replaced. `progress` is called
/// after each frame, and may throw to cancel.
void write_euroc(const Dataset& dataset, const std::filesystem::path& folder,
                 const std::function<void(int done, int total)>& progress = {});

}  // namespace slamscope
