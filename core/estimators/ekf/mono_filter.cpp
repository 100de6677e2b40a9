#include "core/estimators/ekf/mono_filter.h"

#include <utility>

#include "core/estimators/ekf/association.h"
#include "core/estimators/ekf/boundary_layer.h"
#include "core/estimators/ekf/mono_stages.h"

namespace slamscope {
namespace {

constexpr Series kPixelSigma{"pixel_sigma", "Noise of the tracks", "assumed", "px"};

bool follows_klt_tracks(const Features& features, const MonoOptions& options) {
  return options.matching.association == Association::klt && !features.known_identities;
}

}  // namespace

MonoFilter::MonoFilter(const Rig& rig, const InitialState& initial, Nanoseconds time, MapKeeper map)
    : stated_mounting_(rig.cameras.front().body_from_camera),
      camera_(rig.cameras.front()),
      state_(initial.vehicle, initial.covariance),
      time_(time),
      map_(std::move(map)),
      imu_(rig.imu.value_or(ImuModel{})) {}

FrameReport MonoFilter::step(const Frame& frame, const MonoOptions& options) {
  const Features& features = *frame.features;
  const double pixel_size = features.pixel_size;
  const double seconds = to_seconds(frame.time - time_);
  if (!options.adapt_noise || !follows_klt_tracks(features, options)) track_noise_ = {};
  const MapFrame view{
      frame.index, features, camera_,
      track_noise_.share() * options.update.pixel_sigma * pixel_size,
      options.matching.association == Association::descriptor && !features.known_identities};
  FrameReport report{.frame = frame.index,
                     .time = frame.time,
                     .gate_sigma = options.update.gate_enabled ? options.update.gate_sigma : 0};
  StageClock clock(report.timings);
  StageRecorder stages(belief());

  predict(frame, options, stages);
  const bool still = hold_if_still(frame, options);
  if (still)
    stages.amended(belief(), "The image is at rest, so a velocity of zero is measured next.");
  follow_calibration();
  clock.finish("predict");

  std::vector<Sighting> sightings = observe(view, options);
  if (const auto pixels = recovery_.sudden_error(sightings, options, pixel_size, report)) {
    distrust(*pixels);
    stages.amended(belief(),
                   "Many matches miss it, so P is then widened and they are tried again.");
    sightings = observe(view, options);
  }
  stages.step(FrameStage::associate).method = &association_of(view);
  stages.gated(gate_of(report), sightings,
               [&](const Sighting& sighting) { return state_.landmarks()[sighting.landmark].id; });
  clock.finish("associate");

  report.state = TrackingState::coasting;
  if (const auto correction = correct(state_, sightings, options)) {
    report.state = TrackingState::tracking;
    report.innovation = correction->innovation;
    if (const auto pixels =
            recovery_.creeping_error(*correction, seconds, options, pixel_size, report)) {
      distrust(*pixels);
      stages.step(FrameStage::correct).note =
          "Corrections keep one direction, so P is then widened.";
    }
  }
  stages.corrected(correction_of(options.switching), belief(), report.innovation);
  if (still) report.state = TrackingState::still;
  follow_calibration();
  find_posterior_errors(sightings, state_, camera_);
  if (follows_klt_tracks(features, options))
    judge_tracks(sightings, view, seconds, options, report);
  clock.finish("correct");

  map_.manage(state_, sightings, view, options.map, report);
  report_boundary_layer(options.switching, pixel_size, report);
  stages.count_features(report);
  record_switching(stages, options.switching, report);
  std::move(stages).add_to(report);
  clock.finish("manage map");
  return report;
}

void MonoFilter::guess_depth(double depth) {
  state_.scale_guessed_depths(depth / map_.scene_depth());
  map_.guess_scene_depth(depth);
}

Belief MonoFilter::belief() const {
  return belief_of(state_.vehicle(), state_.covariance().matrix());
}

std::vector<Sighting> MonoFilter::observe(const MapFrame& frame, const MonoOptions& options) const {
  std::vector<Sighting> sightings = predict_sightings(state_, camera_, frame.pixel_sigma);
  if (frame.by_descriptor) {
    associate_descriptors(sightings, state_, frame.features, options);
  } else {
    associate_tracks(sightings, state_, frame.features);
  }
  gate(sightings, options.update.gate_radius());
  apply_boundary_layer(sightings, state_, frame, options.switching);
  return sightings;
}

void MonoFilter::follow_calibration() {
  if (const auto& calibration = state_.calibration())
    camera_.body_from_camera = calibration->body_from_camera(stated_mounting_, state_.vehicle());
}

void MonoFilter::distrust(double pixels) {
  distrust_prediction(state_, pixels / camera_.intrinsics.focal_length.mean(), map_.scene_depth());
}

void MonoFilter::judge_tracks(const std::vector<Sighting>& sightings, const MapFrame& frame,
                              double seconds, const MonoOptions& options, FrameReport& report) {
  let_tracks_slide(state_, sightings, frame, options.map.slide * seconds);
  if (report.state == TrackingState::tracking) track_noise_.learn(sightings, frame, seconds);
  report.series.push_back({&kPixelSigma, frame.pixel_sigma});
}

void MonoFilter::predict(const Frame& frame, const MonoOptions& options, StageRecorder& stages) {
  const Nanoseconds since = std::exchange(time_, frame.time);
  if (state_.vehicle().inertial) {
    state_.predict([&](Vehicle& vehicle) {
      return imu_.predict(vehicle, frame.imu, since, frame.time, options.imu);
    });
  } else {
    const MotionNoise noise{options.motion.linear_noise * map_.scene_depth(),
                            options.motion.angular_noise};
    state_.predict(
        [&](Vehicle& vehicle) { return coast(vehicle, to_seconds(frame.time - since), noise); });
  }
  if (follows_klt_tracks(*frame.features, options)) {
    const double angle = track_noise_.share() * options.map.drift * frame.features->pixel_size /
                         camera_.intrinsics.focal_length.mean();
    state_.let_rays_wander(square(angle) * to_seconds(frame.time - since));
  }
  const bool inertial = state_.vehicle().inertial;
  stages.predicted(inertial ? stage::kByImu : stage::kByConstantVelocity, belief(),
                   to_seconds(frame.time - since), stage::kProjection);
  if (inertial) stages.count_imu(frame.imu, since, frame.time);
}

bool MonoFilter::hold_if_still(const Frame& frame, const MonoOptions& options) {
  stillness_.observe(frame.time, frame.features);
  const std::optional<double> flow = stillness_.unnoticed_flow();
  if (!flow || !options.hold_still) return false;
  const double unnoticed_speed =
      *flow / camera_.intrinsics.focal_length.mean() * map_.scene_depth();
  // Twice that, because the same window of images serves several frames.
  return hold_still(state_, 2 * unnoticed_speed, options.update.error_form);
}

std::size_t MonoFilter::bytes() const {
  return state_.covariance().matrix().size() * sizeof(double) +
         state_.landmarks().size() * sizeof(StateLandmark) + map_.bytes();
}

}  // namespace slamscope
