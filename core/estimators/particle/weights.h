#pragma once

#include <span>

#include "core/estimators/particle/particle.h"
#include "core/model/frame_report.h"
#include "core/model/random.h"

namespace slamscope {

/// Shifts the log weights so that the weights sum to one, and returns those. A weight that is no
/// number counts as zero. Empty if all do.
std::optional<std::vector<double>> normalise(std::span<Particle> particles);

/// N_eff (Słowak and Kaniewski, eq. 8).
double effective_count(std::span<const double> weights);

/// Systematic resampling: the places of `count` parents, in order.
std::vector<int> draw_parents(std::span<const double> weights, int count, Random& random);

/// The weighted mean, and the covariance of the cloud around it.
PoseEstimate mean_pose(std::span<const Particle> particles, std::span<const double> weights);

}  // namespace slamscope
