#pragma once

#include <memory>
#include <vector>

#include "core/model/estimator.h"

// Another system's trajectory, played back as if it were being estimated.

namespace slamscope {

struct TrajectoryFile;

/// Not in the registry, and without `make`: it cannot run without a file.
const EstimatorInfo& imported_info();

/// Throws InputError, which does not name the file, if it does not fit the recording.
void check_import(const TrajectoryFile& file, const ParameterValues& values, const Rig& rig,
                  const std::vector<Nanoseconds>& frame_times);

std::unique_ptr<Estimator> make_imported(const EstimatorSetup& setup, const TrajectoryFile& file,
                                         const std::vector<Nanoseconds>& frame_times);

}  // namespace slamscope
