// What a ParticleFilter tells of itself.

#include <algorithm>

#include <fmt/format.h>

#include "core/estimators/particle/particle_filter.h"
#include "core/estimators/particle/particle_stages.h"
#include "core/estimators/particle/weights.h"
#include "core/filtering/vehicle_report.h"

namespace slamscope {
namespace {

constexpr Series kEffective{"effective_particles", "Effective particles", "Neff", "particles"};
constexpr Series kThreshold{"resampling_threshold", "Effective particles", "threshold",
                            "particles"};
constexpr Series kResampled{"resampled", "Resampling", "at this frame", ""};
constexpr Series kActive{"landmarks", "Map size", "in view", "landmarks"};
constexpr Series kStored{"dormant_landmarks", "Map size", "stored", "landmarks"};
constexpr Series kOld{"old_matches", "Old landmarks", "matched again", "landmarks"};

}  // namespace

void ParticleFilter::describe(Pass& pass) {
  constexpr int kLoopLandmarks = 5;
  constexpr double kBetweenLoops = 2;  // In depths of the scene.
  FrameReport& report = pass.report;
  const PoseEstimate mean = mean_pose(particles_, weights_);
  Vehicle vehicle{{mean.world_from_body}, Vec3::Zero(), false};
  for (std::size_t i = 0; i < particles_.size(); ++i)
    vehicle.velocity += weights_[i] > 0 ? Vec3(weights_[i] * particles_[i].velocity) : Vec3::Zero();
  report_vehicle(vehicle, *mean.covariance, report);
  mean_ = mean.world_from_body;
  spread_ = *mean.covariance;
  way_ += pass.seconds * vehicle.velocity.norm();

  const auto old = std::ranges::count_if(catalogue_.active, [&](const CatalogueEntry& entry) {
    return entry.is_old && entry.last_measured_frame == report.frame;
  });
  if (old >= kLoopLandmarks) {
    const std::optional<double> last = std::exchange(way_at_old_place_, way_);
    if (!last || way_ - *last > kBetweenLoops * view_of(pass).depth)
      report.events.push_back(
          {Severity::info, "Loop closed",
           fmt::format("{} old landmarks pass the best particle's gate again.", old)});
  }
  report.series.insert(report.series.end(),
                       {{&kEffective, pass.cloud.effective_count},
                        {&kThreshold, pass.cloud.threshold},
                        {&kResampled, pass.cloud.resampled ? 1.0 : 0.0},
                        {&kActive, static_cast<double>(catalogue_.active.size())},
                        {&kStored, static_cast<double>(catalogue_.stored.size())},
                        {&kOld, static_cast<double>(old)}});
  report.map = map_;
  record_weighing(pass.stages, pass.cloud, pass.frame, pass.options, report);
  std::move(pass.stages).add_to(report);
  report.parts.add(std::move(pass.cloud));
}

StateView ParticleFilter::inspect() const {
  const Particle& best = particles_[leader_];
  StateView view{vehicle_blocks({{best.world_from_body, best.velocity}}),
                 MatX::Zero(9 + 3 * std::ssize(*best.active), 9 + 3 * std::ssize(*best.active))};
  view.blocks.resize(3);
  view.covariance.topLeftCorner<6, 6>() = *mean_pose(particles_, weights_).covariance;
  for (std::size_t i = 0; i < particles_.size(); ++i) {
    if (weights_[i] > 0)
      view.covariance.diagonal().segment<3>(kVelocity) +=
          weights_[i] * (particles_[i].velocity - best.velocity).cwiseAbs2();
  }
  for (int i = 0; const ParticleLandmark& landmark : *best.active) {
    view.blocks.push_back(ray_block(catalogue_.active[i].id, landmark.ray.cast<double>()));
    view.covariance.block<3, 3>(9 + 3 * i, 9 + 3 * i) = landmark.covariance.cast<double>();
    ++i;
  }
  view.parts.add(ParticleMaps{static_cast<int>(particles_.size()),
                              [catalogue = catalogue_, particles = particles_](int i) {
                                return catalogue.map_of(particles.at(i));
                              }});
  return view;
}

std::size_t ParticleFilter::bytes() const {
  const std::size_t each = sizeof(Particle) + sizeof(double) +
                           3 * catalogue_.active.size() * sizeof(ParticleLandmark) / 2;
  return particles_.size() * each + catalogue_.active.size() * sizeof(CatalogueEntry) +
         catalogue_.stored.index_bytes();
}

}  // namespace slamscope
