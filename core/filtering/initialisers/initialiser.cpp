#include "core/filtering/initialisers/initialiser.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <Eigen/LU>
#include <fmt/core.h>

#include "core/filtering/initialisers/start_problem.h"
#include "core/filtering/kept_frame.h"
#include "core/filtering/state/dense_kernels.h"
#include "core/geometry/algebra/decompositions.h"
#include "core/model/statistics.h"

namespace slamscope {
namespace {

constexpr std::size_t kViews = 9;
constexpr std::size_t kMinPoints = 10;
constexpr std::size_t kMaxPoints = 70;
constexpr Nanoseconds kAttemptInterval = 330 * kMillisecond;
constexpr double kMinInlierShare = 0.6;
/// The filter goes through the same images again, so it inherits little of their information.
constexpr double kInheritedShare = 0.05;

/// The tracks that most views have in common.
std::vector<StartProblem::Point> longest_tracks(const std::vector<const Features*>& views,
                                                const MountedCamera& camera) {
  std::map<FeatureId, std::vector<StartProblem::Bearing>> observations;
  for (int view = 0; view < std::ssize(views); ++view) {
    for (const Track& track : views[view]->tracks) {
      if (const auto seen = camera.intrinsics.unproject(track.pixel.cast<double>())) {
        observations[track.id].push_back({view, camera.body_from_camera.rotation * *seen});
      }
    }
  }
  std::vector<StartProblem::Point> points;
  for (auto& [id, seen] : observations) {
    if (seen.size() < 3) continue;
    // From the middle, a slowly drifting track is off by the least.
    std::swap(seen.front(), seen[seen.size() / 2]);
    points.push_back({id, std::move(seen)});
  }
  std::ranges::stable_sort(points, std::greater(),
                           [](const auto& p) { return p.observations.size(); });
  points.resize(std::min(points.size(), kMaxPoints));
  return points;
}

/// The prior and the first guesses depend on the scene's depth. If that turns out otherwise than
/// assumed, the problem is set up and solved anew.
StartSolution solve_at_own_depth(StartProblem& problem, const InitialiserModel& model) {
  constexpr int kRounds = 3;
  constexpr double kGoodGuessLogRatio = 0.4;
  constexpr double kLargestStep = 30;
  constexpr double kTiltSigma = 0.3;
  double inverse_depth = 1 / model.scene_depth;
  for (int round = 1;; ++round) {
    problem.prior_inverse_depth = inverse_depth;
    problem.prior_sigma = start_sigmas(kTiltSigma, 1 / inverse_depth, model.imu);
    StartSolution solution = solve(problem);
    const double ratio = median(solution.inverse_depths) / inverse_depth;
    if (round == kRounds || !(ratio > 0) || std::abs(std::log(ratio)) < kGoodGuessLogRatio)
      return solution;
    inverse_depth *= std::clamp(ratio, 1 / kLargestStep, kLargestStep);
  }
}

/// By the root mean square of the inverse depths, so that a prior of this width covers near points.
double near_depth(const StartProblem& problem, const StartSolution& solution) {
  const auto all = VecX::Map(solution.inverse_depths.data(), std::ssize(solution.inverse_depths));
  return 1 / std::max(problem.prior_inverse_depth, all.norm() / std::sqrt(all.size()));
}

InitialState inheritance(const StartProblem& problem, const StartSolution& solution) {
  InertialMatrix information = kInheritedShare * solution.information;
  information.diagonal() += problem.prior_sigma.cwiseAbs2().cwiseInverse();
  InitialState state{solution.start, inverse_of(information)};
  // With less information, the prior pulls harder. That matters for the accelerometer's bias, which
  // a short fit trades against tilt to explain the IMU's noise away.
  const Vec3 pull = (solution.start.accel_bias - problem.prior.accel_bias)
                        .cwiseQuotient(problem.prior_sigma.tail<3>().cwiseAbs2());
  state.vehicle.correct(-(1 - kInheritedShare) * state.covariance.rightCols<3>() * pull);
  return state;
}

/// Each track with the last line of sight to it: seen from the first frames, that is parallax.
Candidates with_last_observations(const std::vector<const Features*>& features,
                                  const std::vector<StartView>& views,
                                  const MountedCamera& camera) {
  Candidates candidates;
  for (std::size_t i = 0; i < views.size(); ++i) {
    const Se3 pose =
        Se3{So3::from_matrix(views[i].rotation), views[i].position} * camera.body_from_camera;
    for (const Track& track : features[i]->tracks) {
      if (features.front()->find_track(track.id) == nullptr) continue;
      if (const auto line = sight_line(track.pixel.cast<double>(), pose, camera.intrinsics)) {
        candidates.set(track.id, {*line, static_cast<int>(i)});
      }
    }
  }
  return candidates;
}

}  // namespace

void adopt_scale(FilterState& state, const Start& start) {
  constexpr double kLargestSigma = 0.5;
  constexpr double kLargestStep = 0.05;  // The correction is linear.
  constexpr int kMostSteps = 40;
  if (!start.scale) return;
  const VecX scale = state.scale_error();
  const MatX along = times_transposed(state.covariance().matrix(), scale.transpose());
  const double variance = along.col(0).dot(scale);
  if (!(variance > 0)) return;
  const double wanted = square(std::min(start.scale->relative_sigma, kLargestSigma));
  if (wanted > variance)
    state.covariance().subtract((variance - wanted) / square(variance) * along, along);
  if (!(start.scale->relative_sigma < kLargestSigma)) return;

  const Vec3& first = start.state.vehicle.world_from_body.translation;
  for (int step = 0; step < kMostSteps; ++step) {
    const double distance = (state.vehicle().world_from_body.translation - first).norm();
    const double error = std::log(start.scale->distance / distance);
    const VecX row = state.scale_error();
    const VecX cross = times_transposed(state.covariance().matrix(), row.transpose());
    if (!std::isfinite(error) || !(cross.dot(row) > 0)) return;
    state.correct(std::clamp(error, -kLargestStep, kLargestStep) / cross.dot(row) * cross,
                  ErrorForm::invariant);
    if (std::abs(error) < kLargestStep) return;
  }
}

void InitialiserOptions::declare(ParameterBinder& bind) {
  bind(min_seconds, {.key = "init.min_seconds",
                     .label = "Shortest start",
                     .unit = "s",
                     .min = 0.3,
                     .max = 5,
                     .help = "How much motion is collected before the first attempt to start."});
  bind(max_seconds,
       {.key = "init.max_seconds",
        .label = "Longest start",
        .unit = "s",
        .min = 0.5,
        .max = 10,
        .help = "After this much motion the filter starts even if the scale is still unsure."});
  bind(scale_sigma,
       {.key = "init.scale_sigma",
        .label = "Scale to start with",
        .min = 0.01,
        .max = 1,
        .logarithmic = true,
        .help = "The relative uncertainty of the scale that is good enough for an early start."});
}

std::optional<Start> Initialiser::step(const Frame& frame, const Se3& reference,
                                       const InitialiserOptions& options,
                                       const InitialiserModel& model) {
  const bool has_imu = !frame.imu.empty() && frame.imu.front().time <= frame.time &&
                       frame.imu.back().time >= frame.time;
  if (!has_imu || frame.features->tracks.size() < kMinPoints) {
    *this = {};
    obstacle_ = has_imu ? "The images have too few points to track." : "There are no IMU samples.";
    return std::nullopt;
  }
  window_.push_back({without_images(frame), reference});
  rest_.observe(frame.time, frame.features);
  if (rest_.unnoticed_flow()) return start_at_rest(model);

  const Nanoseconds longest = from_seconds(std::max(options.min_seconds, options.max_seconds));
  while (window_.size() > 3 && frame.time - window_[1].frame.time >= longest) window_.pop_front();
  const bool rested = !last_attempt_ || frame.time - *last_attempt_ >= kAttemptInterval;
  if (span() < from_seconds(options.min_seconds) || !rested) return std::nullopt;
  last_attempt_ = frame.time;
  return start_in_motion(options, model);
}

Start Initialiser::start_at_rest(const InitialiserModel& model) {
  while (window_.back().frame.time - window_[1].frame.time >= RestDetector::kWindow)
    window_.pop_front();
  return {.state = state_at_rest(steps_between(0, window_.size() - 1), window_.front().reference,
                                 model.imu),
          .frames = frames(),
          .event = {Severity::info, "Started at rest",
                    fmt::format("The image stood still for {:.1f} s.", to_seconds(span()))}};
}

std::optional<Start> Initialiser::start_in_motion(const InitialiserOptions& options,
                                                  const InitialiserModel& model) {
  StartProblem problem;
  std::vector<const Features*> features;
  const std::size_t count = std::min(kViews, window_.size());
  for (std::size_t view = 0, previous = 0; view < count; ++view) {
    const std::size_t entry = view * (window_.size() - 1) / (count - 1);
    problem.steps.push_back(steps_between(std::exchange(previous, entry), entry));
    features.push_back(window_[entry].frame.features.get());
  }
  problem.points = longest_tracks(features, model.camera);
  if (problem.points.size() < kMinPoints) {
    obstacle_ = "The tracks are too short.";
    return std::nullopt;
  }
  problem.camera_in_body = model.camera.body_from_camera.translation;
  // The fit has no unknowns for the errors of lens, mounting and clock, so they count as noise.
  constexpr double kWithCalibrationErrors = 2;
  problem.angle_sigma = kWithCalibrationErrors * model.pixel_sigma * features.back()->pixel_size /
                        model.camera.intrinsics.focal_length.mean();
  ImuNoise noise(model.calibrated_imu);
  for (const Entry& entry : window_) noise.observe(entry.frame.imu);
  problem.imu = noise.model(model.imu);
  problem.prior = levelled(steps_between(0, window_.size() - 1), window_.front().reference);

  const StartSolution solution = solve_at_own_depth(problem, model);
  if (!(solution.inlier_share >= kMinInlierShare)) {
    obstacle_ =
        "The motion in the images does not fit the IMU's: check the calibration and the clocks.";
    return std::nullopt;
  }
  // The fit reveals about half of the IMU's noise. If it needs more, it is less sure than it says.
  const double misfit =
      2 * solution.imu_noise.squaredNorm() / static_cast<double>(solution.imu_noise.size());
  const double scale_sigma = solution.scale_sigma * std::sqrt(std::max(1.0, misfit));
  const bool sure = scale_sigma <= options.scale_sigma;
  if (!sure && span() < from_seconds(options.max_seconds)) {
    obstacle_ = "There is too little acceleration to find the scale.";
    return std::nullopt;
  }
  const std::string scale =
      scale_sigma < 1 ? fmt::format("known to {:.0f} %", 100 * scale_sigma) : "unknown";
  const std::vector<StartView> views = start_path(problem, solution).views;
  return Start{
      .state = inheritance(problem, solution),
      .frames = frames(),
      .candidates = with_last_observations(features, views, model.camera),
      .scene_depth = near_depth(problem, solution),
      .scale = StartScale{(views.back().position - views.front().position).norm(), scale_sigma},
      .event = {sure ? Severity::info : Severity::warning, "Started in motion",
                fmt::format("From {} tracks over {:.1f} s, at {:.2f} m/s, with the scale {}.",
                            problem.points.size(), to_seconds(span()),
                            solution.start.velocity.norm(), scale)}};
}

std::vector<ImuStep> Initialiser::steps_between(std::size_t first, std::size_t last) const {
  std::vector<ImuStep> all;
  for (std::size_t i = first + 1; i <= last; ++i) {
    const Frame& frame = window_[i].frame;
    const std::vector<ImuStep> steps = imu_steps(frame.imu, window_[i - 1].frame.time, frame.time);
    all.insert(all.end(), steps.begin(), steps.end());
  }
  return all;
}

std::vector<Frame> Initialiser::frames() const {
  std::vector<Frame> frames;
  frames.reserve(window_.size());
  for (const Entry& entry : window_) frames.push_back(entry.frame);
  return frames;
}

std::size_t Initialiser::bytes() const {
  std::size_t total = 0;
  for (const Entry& entry : window_) total += sizeof(entry.reference) + bytes_of(entry.frame);
  return total;
}

}  // namespace slamscope
