#pragma once

#include "core/estimators/particle/options.h"
#include "core/filtering/reports/stage_recorder.h"
#include "core/model/frame.h"
#include "core/model/particle_report.h"

// What a ParticleFilter tells of its stages.

namespace slamscope {

/// `cloud` is the mean and spread of the particles, once all proposals have moved them.
void record_proposal(StageRecorder& stages, const PoseEstimate& cloud, double seconds,
                     const ParticleOptions& options);

/// The other three stages, from a report that has its pose and features.
void record_weighing(StageRecorder& stages, const ParticleReport& cloud, const Frame& frame,
                     const ParticleOptions& options, const FrameReport& report);

}  // namespace slamscope
