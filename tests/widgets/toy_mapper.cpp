#include "tests/widgets/toy_mapper.h"

#include "core/model/mapping_report.h"

namespace slamscope {
namespace {

constexpr int kLap = 120;
constexpr int kEvery = 10;
constexpr int kPointsEach = 20;

/// `drift` is the share of the drift that is left.
Se3 pose_of(int frame, double drift) {
  Se3 pose = toy_true_pose(frame);
  pose.translation.z() += 0.01 * frame * drift;
  return pose;
}

Landmark map_point_of(int id, double drift) {
  const Vec3 offset(std::sin(7.0 * id), -1.5 + std::cos(3.0 * id) / 2, std::sin(5.0 * id) / 2);
  return {.id = id,
          .status = LandmarkStatus::settled,
          .position = (pose_of(id / kPointsEach * kEvery, drift) * offset).cast<float>(),
          .origin = id % 4 == 0 ? LandmarkOrigin::converged : LandmarkOrigin::triangulated};
}

Closure::Side map_until(int frame, double drift) {
  Closure::Side side;
  std::vector<Landmark> map_points;
  for (int id = 0; id <= frame / kEvery; ++id) {
    KeyframeNode keyframe{id * kEvery, pose_of(id * kEvery, drift)};
    for (const int back : {1, 2, kLap / kEvery}) {
      if (id >= back && (back < 3 || drift == 0)) keyframe.links.push_back({id - back, 120 / back});
    }
    side.keyframes.add(keyframe);
    for (int i = 0; i < kPointsEach; ++i)
      map_points.push_back(map_point_of(id * kPointsEach + i, drift));
  }
  side.keyframes.erase(4);  // Culled.
  side.map.store(map_points);
  return side;
}

/// The last iteration has `drift`, and the first `drift + error`.
Optimisation optimise(std::string_view name, int first, int last, bool with_points, double drift,
                      double error) {
  Optimisation result{.name = name, .frame = last * kEvery};
  for (int id = first; id <= last; ++id) result.keyframes.push_back(id);
  for (int id = first * kPointsEach; with_points && id < (last + 1) * kPointsEach; ++id)
    result.points.push_back(id);
  for (const double left : {1.0, 0.3, 0.05, 0.0}) {
    Optimisation::Iteration& state = result.iterations.emplace_back();
    state.cost = 10 + 5000 * square(left);
    for (const int id : result.keyframes)
      state.poses.push_back(pose_of(id * kEvery, drift + left * error));
    for (const FeatureId id : result.points)
      state.positions.push_back(map_point_of(id, drift + left * error).position);
  }
  return result;
}

LoopCandidate candidate_of(int frame, int old_frame, bool accepted) {
  LoopCandidate candidate{
      frame / kEvery,
      frame,
      old_frame / kEvery,
      old_frame,
      accepted,
      accepted ? "30 of 40 matches agree on one pose." : "Only 5 of 40 matches agree on one pose."};
  for (int i = 0; i < 40; ++i) {
    const Vec2f pixel = Vec2(320 + 250 * std::sin(i), 240 + 200 * std::cos(2.3 * i)).cast<float>();
    const bool inlier = i < (accepted ? 30 : 5);
    candidate.matches.push_back(
        {pixel, inlier ? Vec2f(pixel + Vec2f(20, 5)) : Vec2f(Vec2f(640, 480) - pixel), inlier});
  }
  return candidate;
}

class ToyMapper : public Estimator {
 public:
  std::unique_ptr<Estimator> clone() const override { return std::make_unique<ToyMapper>(*this); }
  void configure(const ParameterValues& /*values*/) override {}
  std::size_t bytes() const override { return sizeof(*this); }

  FrameReport step(const Frame& frame) override {
    last_ = frame.index;
    const bool closed = last_ >= kToyClosure;
    const double drift = closed ? 0 : 1;
    const Closure::Side now = map_until(last_, drift);
    MappingReport mapping{.keyframes = now.keyframes};
    if (last_ >= 63) mapping.candidates.add(candidate_of(60, 10, false));
    if (closed) {
      mapping.candidates.add(candidate_of(kLap, 0, true));
      mapping.closure = std::make_shared<const Closure>(
          Closure{1, kToyClosure, map_until(kLap, 1), map_until(kLap, 0),
                  optimise("Pose graph", 0, kLap / kEvery, false, 0, 1)});
    }
    if (last_ >= 143) mapping.candidates.add(candidate_of(140, 70, false));
    if (const int newest = last_ / kEvery; newest >= 2) {
      mapping.adjustment = std::make_shared<const Optimisation>(
          optimise("Bundle adjustment", newest - 2, newest, true, drift, 0.5));
    }
    FrameReport report{.state = TrackingState::tracking,
                       .pose = PoseEstimate{pose_of(last_, drift)},
                       .features = {{.id = 1, .anchor = true, .measured = Vec2f(300, 200)}},
                       .map = now.map};
    report.parts.add(std::move(mapping));
    return report;
  }

  RunOutcome revise(RunOutcome reported) const override {
    if (last_ < kToyClosure) return reported;
    for (int frame = 0; StampedPose& pose : reported.trajectory)
      pose.world_from_body = toy_true_pose(frame++);
    return reported;
  }

 private:
  int last_ = 0;
};

}  // namespace

Se3 toy_true_pose(int frame) {
  const double angle = 360 * kDegree * frame / kLap;
  return {So3::about_z(angle + 90 * kDegree), {4 * std::cos(angle), 4 * std::sin(angle), 1}};
}

const EstimatorInfo& toy_mapper() {
  static const EstimatorInfo info{
      .name = "toy",
      .parameters = {{.key = "toy.kind",
                      .label = "Kind",
                      .choices = {"full", "plain"},
                      .default_value = std::string("full"),
                      .implied_defaults = {{"plain", {{"toy.gain", 5.0}}}}},
                     {.key = "toy.gain", .label = "Gain", .max = 10, .default_value = 1.0},
                     {.key = "extra.depth", .label = "Depth", .max = 10, .default_value = 1.0}},
      .make = [](const EstimatorSetup&) { return std::make_unique<ToyMapper>(); },
      .variant =
          [](const Rig&, const ParameterValues& values) {
            const bool plain = std::get<std::string>(values.at("toy.kind")) == "plain";
            return plain ? Variant{.unused_keys = {"extra.depth"}} : Variant();
          }};
  return info;
}

}  // namespace slamscope
