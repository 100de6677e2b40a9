#include "core/estimators/ekf/mono_filter.h"

#include <limits>
#include <utility>

#include "core/estimators/ekf/association.h"
#include "core/estimators/ekf/correction.h"

namespace slamscope {

MonoFilter::MonoFilter(const Rig& rig, const InitialState& initial, Nanoseconds time, MapKeeper map)
    : camera_(rig.cameras.front()),
      state_(initial.vehicle, initial.covariance),
      time_(time),
      map_(std::move(map)),
      imu_noise_(rig.imu.value_or(ImuModel{})) {}

FrameReport MonoFilter::step(const Frame& frame, const MonoOptions& options) {
  const Features& features = *frame.features;
  const double pixel_sigma = options.update.pixel_sigma * features.pixel_size;
  FrameReport report{.frame = frame.index, .time = frame.time};
  StageClock clock(report.timings);

  predict(frame, options);
  const bool still = hold_if_still(frame, options.update);
  clock.finish("predict");

  std::vector<Sighting> sightings = predict_sightings(state_, camera_, pixel_sigma);
  const bool by_descriptor =
      options.matching.association == Association::descriptor && !features.known_identities;
  if (by_descriptor) {
    associate_descriptors(sightings, state_, features, options.update);
  } else {
    associate_tracks(sightings, state_, features);
  }
  report.gate_sigma = options.update.gate_enabled ? options.update.gate_sigma : 0;
  gate(sightings, options.update.gate_enabled ? options.update.gate_sigma
                                              : std::numeric_limits<double>::infinity());
  clock.finish("associate");

  report.innovation = correct(state_, sightings, options.update);
  clock.finish("correct");

  map_.manage(state_, sightings, {frame.index, features, camera_, pixel_sigma, by_descriptor},
              options.map, report);
  clock.finish("manage map");

  report.state = still               ? TrackingState::still
                 : report.innovation ? TrackingState::tracking
                                     : TrackingState::coasting;
  return report;
}

void MonoFilter::predict(const Frame& frame, const MonoOptions& options) {
  const Nanoseconds since = std::exchange(time_, frame.time);
  if (state_.vehicle().inertial) {
    imu_noise_.observe(frame.imu);
    const std::vector<ImuStep> steps = imu_steps(frame.imu, since, frame.time);
    state_.predict(
        [&](Vehicle& vehicle) { return propagate(vehicle, steps, imu_noise_.model(options.imu)); });
  } else {
    const MotionNoise noise{options.motion.linear_noise * map_.scene_depth(),
                            options.motion.angular_noise};
    state_.predict(
        [&](Vehicle& vehicle) { return coast(vehicle, to_seconds(frame.time - since), noise); });
  }
  if (options.matching.association == Association::klt && !frame.features->known_identities) {
    const double angle =
        options.map.drift * frame.features->pixel_size / camera_.intrinsics.focal_length.mean();
    state_.let_rays_wander(square(angle) * to_seconds(frame.time - since));
  }
}

bool MonoFilter::hold_if_still(const Frame& frame, const UpdateOptions& options) {
  stillness_.observe(frame.time, frame.features);
  const std::optional<double> flow = stillness_.unnoticed_flow();
  if (!flow || !options.hold_still) return false;
  const double unnoticed_speed =
      *flow / camera_.intrinsics.focal_length.mean() * map_.scene_depth();
  // Twice that, because the same window of images serves several frames.
  return hold_still(state_, 2 * unnoticed_speed, options.error_form);
}

std::size_t MonoFilter::bytes() const {
  return state_.covariance().matrix().size() * sizeof(double) +
         state_.landmarks().size() * sizeof(StateLandmark) + map_.bytes();
}

}  // namespace slamscope
