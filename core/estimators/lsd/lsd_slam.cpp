#include "core/estimators/lsd/lsd_slam.h"

#include <algorithm>

#include <fmt/format.h>
#include <opencv2/core.hpp>

#include "core/filtering/initial_state.h"
#include "core/mapping/residuals.h"

namespace slamscope {
namespace {

constexpr Series kDepths{"depths", "Depths", "in the keyframe", "pixels"};
constexpr Series kFitting{"fitting_share", "Direct alignment", "pixels that fit", "share"};
constexpr Series kOverlap{"overlap", "Direct alignment", "overlap", "share"};
constexpr Series kSettled{"settled_share", "Direct alignment", "depths that have settled", "share"};
constexpr Series kGain{"brightness_gain", "Brightness", "gain against the keyframe", ""};
constexpr Series kSceneDepth{"scene_depth", "Scene depth", "median", "m"};
constexpr Series kKeyframes{"keyframes", "Keyframes", "in the map", "keyframes"};

constexpr int kFewestSteepCells = 200;
/// With less of the keyframe settled, the camera's translation is a guess.
constexpr double kMinSettledShare = 0.15;
constexpr Nanoseconds kPatience = kSecond / 2;

bool is_blank(const Pyramid& image) {
  constexpr double kLeastContrast = 1;
  cv::Scalar mean;
  cv::Scalar deviation;
  if (!image.empty()) cv::meanStdDev(image.back(), mean, deviation);
  return deviation[0] < kLeastContrast;
}

/// The points that a file can bear: the surest of each keyframe, thinned out evenly.
LandmarkMap cloud_map(const KeyframeGraph& graph) {
  constexpr std::size_t kMaxPoints = 1'000'000;
  constexpr float kMaxDoubt = 0.1F;
  std::size_t total = 0;
  for (const int id : graph.nodes.ids()) total += graph.nodes[id].keyframe->cloud->size();
  const std::size_t stride = 1 + total / kMaxPoints;
  std::vector<Landmark> points;
  for (const int id : graph.nodes.ids()) {
    const KeyframeGraph::Node& node = graph.nodes[id];
    for (std::size_t i = 0; i < node.keyframe->cloud->size(); i += stride) {
      const DenseReport::CloudPoint& point = (*node.keyframe->cloud)[i];
      if (point.doubt > kMaxDoubt) continue;
      const Vec3 offset = node.world_from_camera.scale *
                          (node.world_from_camera.rotation * point.position.cast<double>());
      const Vec3f spread = point.doubt * offset.cast<float>();
      points.push_back({static_cast<FeatureId>(points.size()), LandmarkStatus::settled,
                        (node.world_from_camera.translation + offset).cast<float>(),
                        spread * spread.transpose(), LandmarkOrigin::triangulated});
    }
  }
  LandmarkMap map;
  map.store(std::move(points));
  return map;
}

}  // namespace

LsdSlam::LsdSlam(const EstimatorSetup& setup)
    : options_(with_values(LsdOptions{}, setup.values)),
      working_(setup.rig.cameras.front().intrinsics, options_.width),
      camera_from_body_(setup.rig.cameras.front().body_from_camera.rotation.inverse()),
      first_camera_{upright(setup.rig.cameras.front()).rotation * camera_from_body_.inverse()},
      threads_(setup.threads) {}

void LsdSlam::configure(const ParameterValues& values) {
  options_ = with_values(options_, values);
  if (pending_) start_job();
}

FrameReport LsdSlam::step(const Frame& frame) {
  FrameReport report{.frame = frame.index, .time = frame.time, .metric = false};
  const double seconds =
      to_seconds(frame.time - std::exchange(time_, frame.time).value_or(frame.time));
  if (pending_ && frame.index >= finished_.merged_at) collect(report);
  const cv::Mat recorded = frame.image(0);

  StageClock clock(report.timings);
  const Pyramid image = working_.pyramid(recorded);
  clock.finish("pyramid");
  const bool tracked = current_ && !first_motion_ && track(image, seconds, report);
  clock.finish("track");
  if (tracked) {
    map(frame, image, report);
  } else if (!(current_ && relocalise(frame, image, report))) {
    if (first_motion_) {
      wait_for_parallax(frame, image, report);
    } else if (!lost_since_ || frame.time - *lost_since_ >= kPatience) {
      start(frame, image, report);
    }
  }
  clock.finish("depths");
  describe(image, report);
  clock.finish("report");
  return report;
}

bool LsdSlam::fits(const DirectFit& fit) const {
  constexpr double kMinOverlap = 0.25;
  constexpr double kMaxGain = 4;
  return fit.overlap > kMinOverlap && fit.fitting >= options_.min_fitting &&
         fit.appearance.gain < kMaxGain && fit.appearance.gain > 1 / kMaxGain;
}

bool LsdSlam::track(const Pyramid& image, double seconds, FrameReport& report) {
  constexpr double kGoodEnough = 0.9;  // Of the last frame's share of fitting pixels.
  constexpr double kJolt = 4 * kDegree;
  const Appearance last = current_->last;
  const DepthReference& reference = *current_->reference;
  const AlignmentSettings settings{.noise = options_.noise(), .plane_sigma = options_.plane_sigma};
  const auto guess = [&](const Vec6& motion) {
    return Appearance{Se3::exp(motion) * last.image_from_reference, last.gain, last.offset};
  };
  const double usual = fit_.fitting;
  const bool blank = is_blank(image);
  fit_ = blank ? DirectFit{} : align(reference, image, guess(seconds * twist_), settings);
  if (!blank && (!fits(fit_) || fit_.fitting < kGoodEnough * usual)) {
    // After a jolt: from rest, and turned each way, on the coarse levels.
    std::vector<DirectFit> tries;
    for (int i = -1; i < 6; ++i) {
      const Vec6 motion =
          i < 0 ? Vec6::Zero().eval()
                : Vec6(seconds * twist_ + (i % 2 == 0 ? kJolt : -kJolt) * Vec6::Unit(i / 2));
      tries.push_back(align(
          reference, image, guess(motion),
          {.noise = settings.noise, .finest = std::min(2, static_cast<int>(image.size()) - 1)}));
    }
    const DirectFit other =
        align(reference, image, std::ranges::max(tries, {}, &DirectFit::fitting).appearance,
              {settings.noise, 1, 0, settings.plane_sigma});
    if (other.fitting > fit_.fitting) fit_ = other;
  }

  if (!fits(fit_)) {
    if (!lost_since_) {
      lost_since_ = report.time;
      report.events.push_back({Severity::failure, "Tracking lost",
                               blank ? "The image is blank."
                                     : fmt::format("The image holds {:.0f} % of the keyframe's "
                                                   "depths, and {:.0f} % of those fit.",
                                                   100 * fit_.overlap, 100 * fit_.fitting)});
    }
    // For a moment the camera is taken to go on, ever slower.
    current_->last = guess(seconds * twist_);
    twist_ *= std::exp(-seconds / to_seconds(kPatience));
    return false;
  }
  if (lost_since_)
    report.events.push_back(
        {Severity::info, "Tracking regained", "The image fits the last keyframe again."});
  if (!lost_since_)
    twist_ = (fit_.appearance.image_from_reference * last.image_from_reference.inverse()).log() /
             seconds;
  lost_since_.reset();
  current_->last = fit_.appearance;
  return true;
}

bool LsdSlam::relocalise(const Frame& frame, const Pyramid& image, FrameReport& report) {
  constexpr int kTries = 3;
  if (is_blank(image)) return false;
  collect(report);
  const KeyframeGraph& graph = graph_->graph;
  for (const int id : graph.most_alike(thumbnail_of(image), kTries, graph.nodes.end())) {
    const std::shared_ptr<const FinishedKeyframe> old = graph.nodes[id].keyframe;
    if (old->cloud->empty()) continue;
    const DirectFit fit =
        align(old->reference, image, {}, {.noise = options_.noise(), .finest = 1});
    if (!fits(fit) || fit.overlap < 0.5 || fit.fitting < (1 + options_.min_fitting) / 2) continue;
    DepthMap depths(image, working_.camera(), options_.min_slope, threads_);
    depths.inherit(old->reference.levels[1], fit.appearance);
    if (depths.settled_share() < kMinSettledShare) continue;
    report.events.push_back(
        {Severity::info, "Relocalised",
         fmt::format("The image fits the keyframe of frame {} in {:.0f} % of its pixels.",
                     old->frame, 100 * fit.fitting)});
    replace_keyframe(
        std::move(depths),
        {.frame = frame.index,
         .parent = id,
         .parent_from_camera = as_similarity(fit.appearance.image_from_reference.inverse())},
        report);
    fit_ = fit;
    has_depth_ = true;
    twist_.setZero();
    return true;
  }
  return false;
}

void LsdSlam::start(const Frame& frame, const Pyramid& image, FrameReport& report) {
  if (is_blank(image)) return;
  DepthMap depths(image, working_.camera(), options_.min_slope, threads_);
  if (depths.steep_count() < kFewestSteepCells) return;
  GraphArrival place{.frame = frame.index, .parent_from_camera = as_similarity(first_camera_)};
  if (current_)
    place = {.frame = frame.index,
             .parent = current_id(),
             .parent_from_camera = as_similarity(current_->last.image_from_reference.inverse()),
             .broken = true};
  depths.guess(current_ ? current_->reference->inverse_depth : 1 / options_.first_depth);
  report.events.push_back(
      {Severity::info, current_ ? "New map started" : "Map started",
       fmt::format("{} pixels are steep enough for a depth.", depths.steep_count())});
  replace_keyframe(std::move(depths), place, report);
  twist_.setZero();
  fit_ = {};
  has_depth_ = false;
  if (options_.start == LsdStart::patches)
    first_motion_.emplace(image.front(), working_.intrinsics());
}

void LsdSlam::wait_for_parallax(const Frame& frame, const Pyramid& image, FrameReport& report) {
  constexpr int kFewestPatches = 40;
  constexpr std::size_t kMostWaiting = 40;
  if (is_blank(image)) {
    first_motion_.reset();
    lost_since_ = frame.time;
    report.events.push_back({Severity::failure, "Tracking lost", "The image is blank."});
    return;
  }
  const TwoViews views = first_motion_->step(image.front());
  Appearance& appearance = current_->last;
  if (views.tracks >= kFewestPatches / 4) appearance.image_from_reference = {views.turn.inverse()};
  if (!views.first_from_second) {
    if (waiting_.size() == kMostWaiting) waiting_.pop_front();
    waiting_.emplace_back(log_.end(), image);
    if (views.tracks >= kFewestPatches) return;
    note_turning(appearance.image_from_reference.rotation, true, report);
    start(frame, image, report);
    return;
  }
  const double typical = current_->reference->inverse_depth;
  const Se3 motion{views.first_from_second->rotation,
                   views.first_from_second->translation / typical};
  DepthMap depths = *current_->place.depths;
  depths.guess(first_motion_->depths(motion), typical);
  first_motion_.reset();
  // With the pose given, alignment finds the brightness.
  appearance =
      align(depths.reference(), image, {motion.inverse()}, {.noise = options_.noise()}).appearance;
  appearance.image_from_reference = motion.inverse();
  depths.update(image.front(), appearance, options_.noise());
  set_depths(std::move(depths));
  has_depth_ = true;
  catch_up();
}

void LsdSlam::catch_up() {
  constexpr int kUsedForDepth = 4;
  Appearance appearance = current_->last;
  for (int count = 0; !waiting_.empty(); waiting_.pop_back(), ++count) {
    const auto& [entry, image] = waiting_.back();
    const DirectFit fit =
        align(*current_->reference, image, appearance, {.noise = options_.noise()});
    if (!fits(fit)) continue;
    if (count == 0)
      twist_ =
          (appearance.image_from_reference * fit.appearance.image_from_reference.inverse()).log() /
          to_seconds(*time_ - log_[entry].time);
    appearance = fit.appearance;
    log_.edit(entry).keyframe_from_camera = appearance.image_from_reference.inverse();
    if (count >= kUsedForDepth) continue;
    DepthMap depths = *current_->place.depths;
    depths.update(image.front(), appearance, options_.noise());
    set_depths(std::move(depths));
  }
}

void LsdSlam::note_turning(const So3& turn, bool on_the_spot, FrameReport& report) {
  constexpr double kLeastTurn = 8 * kDegree;
  on_the_spot = on_the_spot && turn.log().norm() > kLeastTurn;
  if (std::exchange(turning_, on_the_spot) || !on_the_spot) return;
  report.events.push_back({Severity::warning, "Pure rotation",
                           fmt::format("The camera has turned by {:.0f}° on the spot, so the depth "
                                       "of what is new in view is unobservable.",
                                       turn.log().norm() / kDegree)});
}

void LsdSlam::map(const Frame& frame, const Pyramid& image, FrameReport& report) {
  constexpr double kWorstFitting = 0.65;
  constexpr double kFewestInherited = 0.1;
  constexpr double kNoBaseline = 0.015;  // In depths.
  Appearance& appearance = current_->last;
  DepthMap depths = *current_->place.depths;
  appearance.image_from_reference.translation *=
      depths.add_plane(std::exchange(appearance.plane, Vec3::Zero()));
  appearance.image_from_reference.translation *=
      depths.update(image.front(), appearance, options_.noise());
  const double way = appearance.image_from_reference.translation.norm() * depths.inverse_depth();
  has_depth_ = depths.settled_share() > kMinSettledShare;
  set_depths(std::move(depths));
  if (way < options_.spacing && fit_.overlap > options_.min_overlap && fit_.fitting > kWorstFitting)
    return;

  const DepthMap& last = *current_->place.depths;
  DepthMap next(image, working_.camera(), options_.min_slope, threads_);
  next.inherit(last.pixels(), appearance);
  if (next.steep_count() < kFewestSteepCells) return;
  note_turning(appearance.image_from_reference.rotation, way < kNoBaseline, report);
  if (next.depth_count() < kFewestInherited * next.steep_count()) {
    report.events.push_back(
        {Severity::failure, "Tracking lost", "Almost nothing that has a depth is left in view."});
    start(frame, image, report);
    return;
  }
  replace_keyframe(std::move(next),
                   {.frame = frame.index,
                    .parent = current_id(),
                    .parent_from_camera = as_similarity(appearance.image_from_reference.inverse())},
                   report);
}

void LsdSlam::replace_keyframe(DepthMap depths, GraphArrival place, FrameReport& report) {
  if (current_) {
    collect(report);
    finished_ = current_->place;
    finished_.merged_at = report.frame + options_.delay;
    start_job();
  }
  current_ = {std::move(place)};
  set_depths(std::move(depths));
  lost_since_.reset();
  first_motion_.reset();
  waiting_.clear();
}

void LsdSlam::set_depths(DepthMap depths) {
  current_->reference = std::make_shared<const DepthReference>(depths.reference());
  current_->place.depths = std::make_shared<const DepthMap>(std::move(depths));
}

void LsdSlam::start_job() {
  pending_.emplace(
      [before = graph_, arrival = finished_, options = options_, mount = camera_from_body_] {
        return extend(before->graph, arrival, options, mount);
      },
      threads_ > 1);
}

void LsdSlam::collect(FrameReport& report) {
  if (!pending_) return;
  graph_ = pending_->result();
  pending_.reset();
  finished_.depths.reset();
  just_merged_ = true;
  report.events.insert(report.events.end(), graph_->events.begin(), graph_->events.end());
  report.timings.push_back({"constraints", graph_->seconds});
}

Sim3 LsdSlam::world_from_keyframe() const {
  const SharedTable<KeyframeGraph::Node>& nodes = graph_->graph.nodes;
  const auto placed = [&](const GraphArrival& place) {
    return (place.parent < 0 ? Sim3{} : nodes[place.parent].world_from_camera) *
           place.parent_from_camera;
  };
  const GraphArrival& place = current_->place;
  return place.parent == nodes.end() ? placed(finished_) * place.parent_from_camera : placed(place);
}

void LsdSlam::describe(const Pyramid& image, FrameReport& report) {
  if (!current_) {
    if (!std::exchange(turning_, true))
      report.events.push_back(
          {Severity::warning, "Cannot start", "The image is blank, or too small to align."});
    return;
  }
  const Sim3 keyframe = world_from_keyframe();
  const Se3 keyframe_from_camera = current_->last.image_from_reference.inverse();
  report.state = lost_since_  ? TrackingState::lost
                 : has_depth_ ? TrackingState::tracking
                              : TrackingState::coasting;
  if (!lost_since_ || report.time - *lost_since_ <= kPatience) {
    report.pose = {keyframe.move_pose(keyframe_from_camera * Se3{camera_from_body_})};
    log_.add({report.time, current_id(), keyframe_from_camera});
  }

  const bool fresh = std::exchange(just_merged_, false);
  MappingReport mapping = graph_->graph.report;
  DenseReport dense{.clouds = graph_->graph.clouds};
  if (fresh) dense.fresh_bytes = graph_->added_bytes;
  if (!fresh) mapping.fresh_bytes = 0;
  if (!lost_since_ && !first_motion_)
    working_.sample_depths(*current_->reference, image, current_->last, dense);
  for (DenseReport::Sample& sample : dense.samples) {
    sample.inverse_depth /= static_cast<float>(keyframe.scale);
    sample.sigma /= static_cast<float>(keyframe.scale);
  }
  report.parts.add(std::move(mapping));
  report.parts.add(std::move(dense));

  const DepthMap& depths = *current_->place.depths;
  report.series = {{&kDepths, static_cast<double>(depths.depth_count())},
                   {&kFitting, fit_.fitting},
                   {&kOverlap, fit_.overlap},
                   {&kSettled, depths.settled_share()},
                   {&kGain, current_->last.gain},
                   {&kSceneDepth, keyframe.scale / depths.inverse_depth()},
                   {&kKeyframes, current_id() + 1.0}};
}

std::size_t LsdSlam::bytes() const {
  const std::size_t map =
      current_ ? current_->place.depths->bytes() + current_->reference->bytes() : 0;
  return sizeof(*this) + log_.index_bytes() + 2 * map +
         (first_motion_ ? first_motion_->bytes() : 0) +
         (waiting_.empty() ? 0 : waiting_.size() * waiting_.front().second.front().total());
}

RunOutcome LsdSlam::revise(RunOutcome reported) const {
  if (!current_) return reported;
  KeyframeGraph graph = extend((pending_ ? pending_->result() : graph_)->graph, current_->place,
                               options_, camera_from_body_)
                            .graph;
  graph.finish(options_);
  int next = 0;
  for (StampedPose& pose : reported.trajectory) {
    while (next + 1 < log_.end() && log_[next].time < pose.time) ++next;
    const LoggedPose& logged = log_[next];
    if (logged.time == pose.time)
      pose.world_from_body = graph.nodes[logged.keyframe].world_from_camera.move_pose(
          logged.keyframe_from_camera * Se3{camera_from_body_});
  }
  return {std::move(reported.trajectory), cloud_map(graph)};
}

}  // namespace slamscope
