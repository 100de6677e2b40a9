#include "core/estimators/gimbal/gimbal_filter.h"

#include <algorithm>

#include "core/filtering/corrections/correction.h"
#include "core/filtering/initialisers/initial_state.h"
#include "core/filtering/predictors/constant_velocity.h"
#include "core/filtering/predictors/motion_fit.h"
#include "core/filtering/reports/landmark_report.h"
#include "core/filtering/reports/stage_recorder.h"
#include "core/filtering/reports/vehicle_report.h"

namespace slamscope {
namespace {

constexpr Series kLandmarks{"landmarks", "Map size", "in the state", "landmarks"};
constexpr Series kGroundDistance{"scene_depth", "Scene depth", "to the ground", "m"};

constexpr StageMethod kByAttitudeSensor{
    "Constant velocity, measured attitude",
    "The vehicle is taken to go on as it did, and its attitude is the sensor's. Its unknown "
    "acceleration Q widens P.",
    stage::kByConstantVelocity.equations};
constexpr StageMethod kGateAndConsensus{
    "Mahalanobis gate, then RANSAC",
    "A measurement is left out if it is outside its ellipse, or disagrees with the pose that most "
    "matches agree on.",
    stage::kGateTest};

}  // namespace

GimbalFilter::GimbalFilter(const EstimatorSetup& setup)
    : rig_(setup.rig),
      options_(with_values(GimbalOptions{}, setup.values)),
      random_(setup.seed),
      true_start_(setup.true_start) {}

FrameReport GimbalFilter::step(const Frame& frame) {
  FrameReport report{.frame = frame.index,
                     .time = frame.time,
                     .gate_sigma = options_.update.gate_enabled ? options_.update.gate_sigma : 0};
  StageClock clock(report.timings);
  const bool first = !state_;
  if (first && !start(frame)) return report;
  StageRecorder stages(belief());
  if (first) {
    stages.step(FrameStage::predict).note = "The filter starts in this frame.";
  } else {
    predict(frame, report, stages);
    measure_height(frame);
    if (!frame.aiding.altitude.empty())
      stages.amended(belief(), "The barometer then corrects the height, before the image is used.");
  }
  clock.finish("predict");

  const FixedPointFrame view{*frame.features, rig_.cameras.front(),
                             state_->vehicle().world_from_body, options_.update};
  GimbalObservations observations = map_.sight(*state_, anchors_, view, options_);
  gate(observations.all, options_.update.gate_radius());
  keep_consensus(observations, *frame.features);
  record_matching(stages, observations, *frame.features);
  clock.finish("associate");

  report.innovation = correct(observations);
  report.state = first || report.innovation ? TrackingState::tracking : TrackingState::coasting;
  stages.corrected(stage::kKalmanGain, belief(), report.innovation);
  clock.finish("correct");

  map_.cull(*state_, observations, options_, report);
  ground_.guess(*state_);
  map_.top_up(*state_, ground_, rig_, *frame.features, options_, report);
  report.map = map_.snapshot(*state_);
  stages.count_features(report);
  std::move(stages).add_to(report);
  clock.finish("manage map");

  report_vehicle(state_->vehicle(), state_->covariance().matrix(), report);
  report.series.push_back({&kLandmarks, static_cast<double>(map_.landmarks().size())});
  report.series.push_back(
      {&kGroundDistance, ground_.distance_from(state_->vehicle().world_from_body)});
  health_.review(report, /*inertial=*/false);
  return report;
}

bool GimbalFilter::start(const Frame& frame) {
  constexpr double kFirstSpeedSigma = 0.25;  // In heights above the ground a second.
  constexpr double kHeightShare = 0.01;
  for (const ScalarSample& sample : frame.aiding.altitude)
    first_altitude_ += (sample.value - first_altitude_) / ++altitudes_;
  if (!frame.aiding.range.empty()) first_range_ = frame.aiding.range.back().value;
  if (!waiting_since_) waiting_since_ = frame.time;
  // The first height is what all later ones are compared with, so a noisy one is averaged.
  constexpr double kUnknownHeight = 1e3;
  const double height_sigma =
      altitudes_ > 0 ? rig_.barometer->sigma / std::sqrt(altitudes_) : kUnknownHeight;
  const bool complete =
      (!rig_.barometer || height_sigma <= kHeightShare * first_range_.value_or(first_altitude_)) &&
      (first_range_ || !rig_.range_finder);
  const std::optional<So3> attitude = frame.aiding.attitude_at(frame.time);
  if (!attitude || (!complete && frame.time - *waiting_since_ < kSecond)) return false;

  const VehicleState vehicle =
      true_start_.value_or(VehicleState{{*attitude, {0, 0, first_altitude_}}});
  if (first_range_) ground_.measure(*first_range_, vehicle.world_from_body, *rig_.range_finder);
  InitialState initial =
      kinematic_state(vehicle, kFirstSpeedSigma * ground_.distance_from(vehicle.world_from_body));
  if (rig_.barometer && !true_start_)
    initial.covariance(kPosition + 2, kPosition + 2) += square(height_sigma);
  initial.covariance.diagonal().head<3>().array() +=
      square(options_.attitude_noise_scale * rig_.attitude->sigma);
  state_.emplace(initial.vehicle, initial.covariance);
  time_ = frame.time;
  return true;
}

Belief GimbalFilter::belief() const {
  return belief_of(state_->vehicle(), state_->covariance().matrix());
}

/// Eq. 15. While the attitude sensor is silent, the attitude goes on at a constant rate.
void GimbalFilter::predict(const Frame& frame, FrameReport& report, StageRecorder& stages) {
  constexpr double kAngularNoise = 0.5;
  const double seconds = to_seconds(frame.time - std::exchange(time_, frame.time));
  Vehicle& vehicle = state_->vehicle();
  Transition transition =
      coast(vehicle, seconds, {options_.acceleration * std::sqrt(seconds), kAngularNoise});
  const std::optional<So3> attitude =
      frame.aiding.attitude_at(frame.time, std::max(kSecond / 4, from_seconds(seconds)));
  if (attitude) {
    vehicle.world_from_body.rotation = *attitude;
    vehicle.angular_rate.setZero();
    for (const int index : {kOrientation, kAngularRate}) {
      transition.jacobian.middleRows<3>(index).setZero();
      transition.noise.middleRows<3>(index).setZero();
      transition.noise.middleCols<3>(index).setZero();
    }
    transition.noise.diagonal().head<3>().setConstant(
        square(options_.attitude_noise_scale * rig_.attitude->sigma));
  }
  if (std::exchange(has_attitude_, attitude.has_value()) && !attitude) {
    report.events.push_back(
        {Severity::warning, "No attitude",
         "The attitude sensor has no readings here, so the images alone must tell it."});
  }
  state_->covariance().propagate(transition.jacobian, transition.noise);
  stages.predicted(attitude ? kByAttitudeSensor : stage::kByConstantVelocity, belief(), seconds,
                   stage::kProjection);
}

void GimbalFilter::measure_height(const Frame& frame) {
  const auto pose_at = [&](Nanoseconds time) {
    const Vehicle& vehicle = state_->vehicle();
    return Se3{
        frame.aiding.attitude_at(time).value_or(vehicle.world_from_body.rotation),
        vehicle.world_from_body.translation + to_seconds(time - frame.time) * vehicle.velocity};
  };
  for (const auto& [time, altitude] : frame.aiding.altitude) {
    SparseRow row;
    row.add(kPosition, Vec3::UnitZ());
    row.add(kVelocity, to_seconds(time - frame.time) * Vec3::UnitZ());
    const double before = state_->vehicle().world_from_body.translation.z();
    slamscope::correct(
        *state_,
        {{row},
         VecX::Constant(1, altitude - (pose_at(time) * rig_.barometer->position).z()),
         MatX::Constant(1, 1, square(rig_.barometer->sigma))},
        options_.update.error_form);
    ground_.lift(state_->vehicle().world_from_body.translation.z() - before);
  }
  for (const auto& [time, range] : frame.aiding.range)
    ground_.measure(range, pose_at(time), *rig_.range_finder);
}

void GimbalFilter::keep_consensus(GimbalObservations& observations, const Features& features) {
  if (options_.hypotheses == 0) return;
  const double pixel_sigma = options_.update.pixel_sigma * features.pixel_size;
  std::vector<Correspondence> matches;
  for (int k = 0; k < std::ssize(observations.all); ++k) {
    const LandmarkObservation& observation = observations.all[k];
    if (observation.verdict != Verdict::accepted) continue;
    const int i = observation.landmark;
    const StereoPoint point =
        k < std::ssize(state_->points())
            ? StereoPoint{state_->points()[i].position, relative_covariance(*state_, i)}
            : StereoPoint{observations.map_points[i].position,
                          observations.map_points[i].covariance};
    matches.push_back(
        {k, {point.position, point.covariance / square(pixel_sigma)}, *observation.measured});
  }
  const Motion expected{
      state_->vehicle().world_from_body,
      state_->covariance().matrix().topLeftCorner<6, 6>() + 1e-6 * Mat6::Identity()};
  if (!fit_motion(matches, std::span(rig_.cameras).first(1),
                  {pixel_sigma, options_.hypotheses, expected}, random_))
    return;
  for (const Correspondence& match : matches) {
    if (match.miss < kOutlierMiss) continue;
    observations.all[match.id].verdict = Verdict::gated_out;
    observations.all[match.id].reason = "It disagrees with the pose that most matches agree on.";
  }
}

void GimbalFilter::record_matching(StageRecorder& stages, const GimbalObservations& observations,
                                   const Features& features) const {
  const bool by_descriptor = options_.matching.association == Association::descriptor;
  stages.step(FrameStage::associate).method = features.known_identities ? &stage::kByIdentity
                                              : by_descriptor ? &stage::kByDescriptor
                                                              : &stage::kByTrackOrDescriptor;
  const StageMethod& gate = !options_.update.gate_enabled ? stage::kOpenGate
                            : options_.hypotheses > 0     ? kGateAndConsensus
                                                          : stage::kMahalanobisGate;
  stages.gated(gate, observations.all, [&](const LandmarkObservation& observation) {
    const bool in_state = &observation - observations.all.data() < std::ssize(map_.landmarks());
    return in_state ? map_.landmarks()[observation.landmark].id
                    : observations.map_points[observation.landmark].id;
  });
}

std::optional<InnovationTest> GimbalFilter::correct(GimbalObservations& observations) {
  const std::optional<InnovationTest> test = innovation_of(
      slamscope::correct(*state_, stack_accepted(observations.all), options_.update.error_form));
  const CameraView view(state_->vehicle().world_from_body, rig_.cameras.front());
  for (std::size_t k = 0; LandmarkObservation& observation : observations.all) {
    const bool in_state = k++ < state_->points().size();
    const auto after =
        view.pixel_of(in_state ? state_->points()[observation.landmark].position
                               : observations.map_points[observation.landmark].position);
    if (observation.measured && after) observation.posterior_error = *observation.measured - *after;
  }
  return test;
}

std::size_t GimbalFilter::bytes() const {
  return sizeof(*this) + map_.bytes() + (state_ ? state_->bytes() : 0);
}

StateView GimbalFilter::inspect() const {
  std::vector<FeatureId> ids;
  for (const GimbalLandmark& landmark : map_.landmarks()) ids.push_back(landmark.id);
  return state_ ? view_of(*state_, ids) : StateView{};
}

}  // namespace slamscope
