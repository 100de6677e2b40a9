#include <gmock/gmock.h>

#include "core/estimators/fusion/estimated_poses.h"
#include "core/estimators/fusion/pose_noise.h"
#include "core/estimators/fusion/source_link.h"
#include "core/model/fusion_report.h"
#include "tests/core/estimators/flights.h"
#include "tests/support/numeric.h"

namespace slamscope {
namespace {

struct Linked {
  Vehicle vehicle;
  SourceLink link;

  Linked plus(const VecX& error) const {
    Linked other = *this;
    other.vehicle.correct(error);
    other.link.correct(error);
    return other;
  }
  VecX minus(const Linked& other) const {
    VecX error(kFusionSize);
    error << vehicle.error_from(other.vehicle),
        (link.rotation * other.link.rotation.inverse()).log(), link.pivot - other.link.pivot,
        std::log(link.scale / other.link.scale);
    return error;
  }
};

class FusionJacobians : public testing::Test {
 protected:
  Random random{7};
  const Vec3 lever{0.1, -0.3, 0.2};
  const Linked state{
      Vehicle{{random_pose(random)}},
      {random_pose(random).rotation, random.gaussian_vector<3>(), random.gaussian_vector<3>(), 6}};

  Se3 seen(const Linked& truth) const {
    const Se3& body = truth.vehicle.world_from_body;
    return truth.link.world_from_source().inverse().move_pose({body.rotation, body * lever});
  }
};

TEST_F(FusionJacobians, OfThePose) {
  const auto residual = [&](const VecX& error) {
    return pose_residual(seen(state.plus(error)), state.vehicle.world_from_body, lever, state.link);
  };
  const LinearMeasurements exact = residual(VecX::Zero(kFusionSize));
  EXPECT_LT(exact.innovation.norm(), 1e-12);
  EXPECT_TRUE(is_near(multiply(exact.jacobian, MatX::Identity(kFusionSize, kFusionSize)),
                      numeric_jacobian<kFusionSize>(
                          [&](const VecX& error) { return residual(error).innovation; })));
}

TEST_F(FusionJacobians, OfANewLink) {
  const Se3 pose = random_pose(random);
  const auto relinked = [&](const Linked& old) {
    return Linked{old.vehicle,
                  SourceLink::through(pose, old.vehicle.world_from_body, lever, old.link.scale)};
  };
  EXPECT_LT((relinked(state).link.body_at(pose, lever).inverse() * state.vehicle.world_from_body)
                .log()
                .norm(),
            1e-12);
  EXPECT_TRUE(is_near(SourceLink::through_jacobian(state.vehicle.world_from_body, lever),
                      numeric_jacobian<kFusionSize>([&](const VecX& error) {
                        return relinked(state.plus(error)).minus(relinked(state));
                      })));
}

TEST_F(FusionJacobians, OfAMovedPivot) {
  Linked moved = state;
  const MatX jacobian = moved.link.move_pivot({3, 1, -2});
  EXPECT_LT(
      (moved.link.world_from_source().inverse() * state.link.world_from_source()).log().norm(),
      1e-12);
  EXPECT_TRUE(is_near(jacobian, numeric_jacobian<kFusionSize>([&](const VecX& error) {
                        Linked other = state.plus(error);
                        other.link.pivot =
                            other.link.world_from_source() * moved.link.pivot_in_source;
                        return other.minus(moved);
                      })));
}

TEST(PoseJitter, IsTheNoiseWhateverTheMotionAndTheTimes) {
  Random random(1);
  Trajectory poses;
  for (int i = 0; i < 800; ++i) {
    const double t = 0.05 * i + random.uniform(0, 0.03);
    const Vec3 path(5 * std::sin(t), t, t < 20 ? 0 : 100);
    poses.push_back({from_seconds(t),
                     {So3::exp(0.004 * random.gaussian_vector<3>()) * So3::about_z(t),
                      path + 0.02 * random.gaussian_vector<3>()}});
  }
  EXPECT_NEAR(jitter_of(poses).position, 0.02, 0.002);
  EXPECT_NEAR(jitter_of(poses).attitude, 0.004, 0.0004);
}

/// A keyframe with a cloud at every frame, and a new map at frame 2.
class ToyMapper final : public VisualOdometry {
 public:
  WorldChange world_change() const override { return {.is_new = mapping_.keyframes.size() == 3}; }
  std::unique_ptr<VisualOdometry> copy() const override {
    return std::make_unique<ToyMapper>(*this);
  }
  void configure(const ParameterValues& /*values*/) override {}
  std::size_t bytes() const override { return sizeof(*this); }
  FrameReport step(const Frame& frame) override {
    const Vec3 position(frame.index, 0, 0);
    FrameReport report{.state = TrackingState::tracking, .pose = PoseEstimate{{{}, position}}};
    if (frame.index == 2) report.events = {{Severity::failure, "Tracking lost"}};
    mapping_.keyframes.add({frame.index, {{}, position}});
    dense_.clouds.add(
        {{{}, position}, std::make_shared<const std::vector<DenseReport::CloudPoint>>()});
    report.parts.add(mapping_);
    report.parts.add(dense_);
    return report;
  }

 private:
  MappingReport mapping_;
  DenseReport dense_{.samples = {{Vec2f::Zero(), 6}}};
};

TEST(EstimatedPoses, ShowsEachPieceOfMapInTheFiltersWorld) {
  EstimatedPoses source(std::make_unique<ToyMapper>(), {0, 0, 0.5});
  FrameReport report;
  const auto step = [&](int frame, const std::optional<Sim3>& world) {
    report = {};
    const SourceNews news = source.step({.index = frame}, report);
    source.show_map(world, report);
    return news;
  };
  const auto keyframes = [&] { return report.parts.find<MappingReport>()->keyframes; };

  EXPECT_EQ(step(0, std::nullopt).poses.size(), 1);
  EXPECT_EQ(keyframes().size(), 0);
  step(1, Sim3{.scale = 2});
  EXPECT_TRUE(step(2, std::nullopt).new_world);
  EXPECT_EQ(report.events.front().severity, Severity::warning);
  EXPECT_EQ(keyframes().size(), 2);
  step(3, Sim3{.scale = 3});
  const auto before = keyframes();
  step(4, Sim3{.scale = 3.001});
  EXPECT_EQ(keyframes().changed_since(before), std::vector{4});
  EXPECT_EQ(keyframes()[1].world_from_body.translation, Vec3(2, 0, -0.5));
  EXPECT_EQ(keyframes()[2].world_from_body.translation, Vec3(6, 0, -0.5));
  const auto dense = report.parts.find<DenseReport>();
  EXPECT_EQ(dense->clouds[1].world_from_camera.scale, 2);
  EXPECT_EQ(dense->clouds[4].world_from_camera.translation, Vec3(12, 0, 0));
  EXPECT_EQ(dense->samples.front().inverse_depth, 2);
}

}  // namespace
}  // namespace slamscope
