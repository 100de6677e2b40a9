#include <gmock/gmock.h>

#include "core/model/imu_sample.h"
#include "core/model/landmark_map.h"
#include "core/model/trajectory.h"
#include "tests/support/numeric.h"

namespace slamscope {
namespace {

TEST(LandmarkMap, EveryCopyKeepsTheMapOfItsOwnFrame) {
  Random random(3);
  LandmarkMap map;
  std::map<FeatureId, float> expected;
  std::vector<std::pair<LandmarkMap, std::map<FeatureId, float>>> history;
  for (int frame = 0; frame < 300; ++frame) {
    Landmark change{random.index(80), LandmarkStatus::settled, Vec3f::Constant(frame)};
    expected[change.id] = change.position.x();
    if (random.uniform() < 0.2) {
      change.status = LandmarkStatus::deleted;
      expected.erase(change.id);
    }
    map.store({change});
    history.emplace_back(map, expected);
  }
  for (const auto& [copy, then] : history) {
    std::map<FeatureId, float> found;
    for (const Landmark& landmark : copy.all()) found[landmark.id] = landmark.position.x();
    EXPECT_EQ(found, then);
  }
}

TEST(LandmarkMap, ActiveLandmarksHideStoredOnes) {
  LandmarkMap map;
  map.store({{7, LandmarkStatus::dormant}});
  map.set_active({{7, LandmarkStatus::active}});
  ASSERT_EQ(map.all().size(), 1);
  EXPECT_EQ(map.all()[0].status, LandmarkStatus::active);
}

TEST(ImuSamples, CoverBothEndsOfAnInterval) {
  const std::vector<ImuSample> samples{{10}, {20}, {30}, {40}};
  const auto times = [&](Nanoseconds begin, Nanoseconds end) {
    std::vector<Nanoseconds> found;
    for (const ImuSample& s : samples_covering(samples, begin, end)) found.push_back(s.time);
    return found;
  };
  EXPECT_THAT(times(20, 30), testing::ElementsAre(20, 30));
  EXPECT_THAT(times(15, 31), testing::ElementsAre(10, 20, 30, 40));
  EXPECT_THAT(times(0, 5), testing::ElementsAre(10));
  EXPECT_THAT(times(50, 60), testing::ElementsAre(40));
}

TEST(Trajectory, InterpolatesButNotAcrossGaps) {
  const Trajectory poses{{0, {}}, {100, {So3::about_z(1), {4, 0, 0}}}, {1000, {}}};
  EXPECT_TRUE(is_near(pose_at(poses, 25)->translation, Vec3(1, 0, 0)));
  EXPECT_NEAR(pose_at(poses, 25)->rotation.twist_about_z(), 0.25, 1e-9);
  EXPECT_FALSE(pose_at(poses, 500, 200));
  EXPECT_FALSE(pose_at(poses, -1));
}

TEST(Random, NeighbouringStreamsAreIndependentGaussians) {
  constexpr int kCount = 20000;
  Mat2 moments = Mat2::Zero();
  for (int i = 0; i < kCount; ++i) {
    const Vec2 pair(Random(1).stream(i).gaussian(), Random(1).stream(i + 1).gaussian());
    moments += pair * pair.transpose() / kCount;
  }
  EXPECT_TRUE(is_near(moments, Mat2::Identity(), 0.03));
}

}  // namespace
}  // namespace slamscope
