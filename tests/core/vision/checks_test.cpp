#include <gmock/gmock.h>

#include "core/geometry/se3.h"
#include "core/model/random.h"
#include "core/vision/keypoints/keypoint_search.h"
#include "core/vision/tracking/epipolar_check.h"

namespace slamscope {
namespace {

TEST(KeypointSearch, SaysWhyItFoundNothing) {
  const std::vector<Keypoint> keypoints{{.pixel = {10, 0}, .descriptor = {0xFF}},
                                        {.pixel = {11, 0}, .descriptor = {0x1FF}},
                                        {.pixel = {0, 10}, .descriptor = {0, 0, 0, 0x1FF}}};
  const auto search = [&](double variance_x, double variance_y, int max_distance) {
    return search_ellipse(keypoints, {.covariance = Vec2(variance_x, variance_y).asDiagonal(),
                                      .max_distance = max_distance});
  };
  const KeypointMatch match = search(25, 1, 64);
  EXPECT_EQ(match.outcome, SearchOutcome::found);
  EXPECT_EQ(match.index, 0);
  EXPECT_EQ(match.distance, 8);
  EXPECT_EQ(search(1, 25, 64).index, 2);
  EXPECT_EQ(search(1, 1, 64).outcome, SearchOutcome::empty_ellipse);
  EXPECT_EQ(search(-25, 25, 64).outcome, SearchOutcome::empty_ellipse);
  EXPECT_EQ(search(25, 1, 7).outcome, SearchOutcome::too_different);
  EXPECT_EQ(search(25, 25, 64).outcome, SearchOutcome::ambiguous);
}

/// Two views of 80 points with a tenth of a pixel of noise. The first `sliding` of them also slide.
std::vector<FeatureId> strays_among(const Se3& motion, double depth_range, int sliding) {
  constexpr double kPixel = 1.0 / 450;
  Random random(3);
  EpipolarCheck::Rays then;
  EpipolarCheck::Rays now;
  for (FeatureId id = 0; id < 80; ++id) {
    const Vec3 point{random.uniform(-2, 2), random.uniform(-2, 2),
                     3 + random.uniform(0, depth_range)};
    Vec3 ray = (motion * point).normalized() + 0.1 * kPixel * random.gaussian_vector<3>();
    if (id < sliding) ray.y() += (id % 2 == 0 ? 3 : -3 * id) * kPixel;
    then.push_back({id, point.normalized().cast<float>()});
    now.push_back({id, ray.normalized().cast<float>()});
  }
  EpipolarCheck check;
  check.remember(then);
  return check.find_strays(now, 0.7 * kPixel);
}

TEST(EpipolarCheck, FindsSlidingPointsAndSparesGoodOnesInDegenerateViews) {
  const Se3 motion{So3::exp({0.05, -0.1, 0.2}), {0.4, 0, 0.05}};
  EXPECT_THAT(strays_among(motion, 5, 6), testing::ElementsAre(0, 1, 2, 3, 4, 5));
  EXPECT_THAT(strays_among(motion, 0, 0), testing::IsEmpty());
  EXPECT_THAT(strays_among({motion.rotation}, 5, 0), testing::IsEmpty());
  EXPECT_THAT(strays_among({}, 5, 0), testing::IsEmpty());
}

}  // namespace
}  // namespace slamscope
