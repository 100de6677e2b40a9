// What a ParticleFilter tells of itself.

#include <algorithm>

#include <fmt/format.h>

#include "core/estimators/particle/particle_filter.h"
#include "core/estimators/particle/particle_stages.h"
#include "core/estimators/particle/weights.h"
#include "core/filtering/reports/vehicle_report.h"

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

/// Resampling throws away all but a few paths, so the cloud forgets how uncertain it was. That
/// stays in the landmarks that were placed meanwhile, and adds up each time the view is renewed.
void ParticleFilter::inherit_uncertainty(const Pass& pass, const PoseEstimate& cloud) {
  Mat6 lever = Mat6::Identity();
  lever.block<3, 3>(kPosition, kOrientation) =
      -hat(cloud.world_from_body.translation - mean_.translation);
  inherited_ = lever.lazyProduct(inherited_).eval().lazyProduct(lever.transpose());

  // A cloud of one survivor has no spread, and is still no surer than a pixel.
  const ParticleFrame view = view_of(pass);
  const double angle = view.pixel_sigma() / view.camera.intrinsics.focal_length.mean();
  Mat6 placed = *cloud.covariance;
  placed.diagonal().head<3>().array() += square(angle);
  placed.diagonal().tail<3>().array() += square(angle * view.depth);
  const auto born =
      std::ranges::count(pass.report.features, Verdict::added, &FeatureReport::verdict);
  inherited_ += static_cast<double>(born) /
                std::max(1.0, static_cast<double>(catalogue_.active.size())) * placed;
}

void ParticleFilter::describe(Pass& pass) {
  constexpr int kLoopLandmarks = 5;
  constexpr double kBetweenLoops = 2;  // In depths of the scene.
  FrameReport& report = pass.report;
  const PoseEstimate mean = mean_pose(particles_, weights_);
  Vehicle vehicle{{mean.world_from_body}, Vec3::Zero(), false};
  for (std::size_t i = 0; i < particles_.size(); ++i)
    vehicle.velocity += weights_[i] > 0 ? Vec3(weights_[i] * particles_[i].velocity) : Vec3::Zero();
  inherit_uncertainty(pass, mean);
  report_vehicle(vehicle, Mat6(*mean.covariance + inherited_), report);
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
           fmt::format("{} old landmarks pass the best particle's gate again.", old),
           /*closes_loop=*/true});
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
  view.covariance.topLeftCorner<6, 6>() = spread_ + inherited_;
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
