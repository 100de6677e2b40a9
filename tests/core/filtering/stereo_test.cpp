#include "core/filtering/measurements/fixed_points.h"
#include "core/filtering/predictors/stereo_odometry.h"
#include "tests/core/filtering/fixtures.h"

namespace slamscope {
namespace {

/// Unrectified, with a baseline of half a metre.
std::vector<MountedCamera> test_rig() {
  MountedCamera right = test_camera();
  right.body_from_camera =
      right.body_from_camera * Se3{So3::exp({0.01, -0.02, 0.005}), {0.5, 0.01, 0}};
  return {test_camera(), right};
}

Vec3 random_point(Random& random, const MountedCamera& camera, double nearest = 4,
                  double farthest = 30) {
  const Vec3 ray =
      *camera.intrinsics.unproject({random.uniform(130, 680), random.uniform(60, 420)});
  return camera.body_from_camera * (ray / random.uniform(1 / farthest, 1 / nearest));
}

Features seen_from(const Se3& pose, std::span<const Vec3> points,
                   std::span<const MountedCamera> rig, Random& random, double noise = 0.2) {
  Features features;
  for (FeatureId id = 0; id < std::ssize(points); ++id) {
    for (const int eye : {0, 1}) {
      const Vec2 pixel =
          *CameraView(pose, rig[eye]).pixel_of(points[id]) + noise * random.gaussian_vector<2>();
      (eye == 0 ? features.tracks : features.right_tracks).push_back({id, pixel.cast<float>()});
    }
  }
  return features;
}

class Stereo : public testing::Test {
 protected:
  std::vector<Vec3> scene(int count) {
    std::vector<Vec3> points(count);
    for (Vec3& point : points) point = random_point(random, rig[0]);
    return points;
  }

  Random random{5};
  std::vector<MountedCamera> rig = test_rig();
  Se3 ahead{So3::exp({0.01, 0.02, -0.01}), rig[0].body_from_camera.rotation * Vec3(0.05, 0, 0.7)};
  OdometrySettings settings{{.hypotheses = 40, .expected = {{}, Mat6::Identity()}}};
};

TEST_F(Stereo, ProjectionHasItsJacobians) {
  const Se3 pose = random_pose(random);
  const Vec3 point = pose * random_point(random, rig[1]);
  const PointProjection at = CameraView(pose, rig[1]).project(point).value();
  Mat<2, 9> analytic;
  analytic << at.d_orientation, -at.d_point, at.d_point;
  EXPECT_TRUE(is_near(analytic, numeric_jacobian<9>([&](const Vec<9>& d) {
                        const Se3 moved{So3::exp(d.head<3>()) * pose.rotation,
                                        pose.translation + d.segment<3>(3)};
                        return *CameraView(moved, rig[1]).pixel_of(point + d.tail<3>());
                      })));
}

TEST_F(Stereo, MotionHasItsJacobianAndNoise) {
  Vehicle vehicle = random_vehicle(random);
  vehicle.inertial = false;
  const auto after = [&](Vehicle v, const Vec6& d) {
    const Motion motion{{So3::exp(d.head<3>()) * ahead.rotation, ahead.translation + d.tail<3>()},
                        Mat6::Identity()};
    return std::pair(move_by(v, motion, 0.1), v);
  };
  const auto [transition, moved] = after(vehicle, Vec6::Zero());
  EXPECT_TRUE(is_near(transition.jacobian, numeric_jacobian<kKinematicSize>([&](const VecX& d) {
                        return after(corrected(vehicle, d), Vec6::Zero()).second.error_from(moved);
                      })));
  const MatX by_motion = numeric_jacobian<6>(
      [&](const Vec6& d) { return after(vehicle, d).second.error_from(moved); });
  EXPECT_TRUE(is_near(transition.noise, by_motion * by_motion.transpose()));
}

TEST_F(Stereo, TriangulationFindsThePointAndTheScatterOfItsDepth) {
  const Vec3 point = random_point(random, rig[0], 6, 7);
  const Vec3 along = (point - rig[0].body_from_camera.translation).normalized();
  const auto measured = [&](double noise) {
    const Features seen = seen_from({}, {&point, 1}, rig, random, noise);
    return triangulate(seen.tracks[0].pixel.cast<double>(),
                       seen.right_tracks[0].pixel.cast<double>(), rig)
        .value();
  };
  const StereoPoint exact = measured(0);
  EXPECT_TRUE(is_near(exact.position, point, 1e-4));
  double variance = 0;
  for (int i = 0; i < 1000; ++i) variance += square(along.dot(measured(1).position - point)) / 1000;
  EXPECT_NEAR(variance / along.dot(exact.covariance * along), 1, 0.15);
}

TEST_F(Stereo, OdometryIgnoresAMovingCar) {
  std::vector<Vec3> points = scene(150);
  StereoOdometry odometry;
  EXPECT_FALSE(odometry.step(seen_from({}, points, rig, random), rig, settings, random).motion);
  for (int i = 0; i < 50; ++i) points[i] += rig[0].body_from_camera.rotation * Vec3(0.6, 0, 0.3);
  const OdometryResult result =
      odometry.step(seen_from(ahead, points, rig, random), rig, settings, random);
  EXPECT_LT((result.motion.value().old_from_new.translation - ahead.translation).norm(), 0.01);
  EXPECT_NEAR(static_cast<double>(result.outliers.size()), 50, 3);
}

TEST_F(Stereo, AlignmentFindsAShiftAndAMagnificationOfTheRightImageAndInventsNone) {
  settings.align = true;
  for (const Vec2& shift : {Vec2(0.7, -0.4), Vec2(0, 0)}) {
    std::vector<MountedCamera> believed = test_rig();
    rig[1].intrinsics.principal_point = believed[1].intrinsics.principal_point + shift;
    rig[1].intrinsics.focal_length = (1 + shift.x() / 300) * believed[1].intrinsics.focal_length;
    const Vec3 side = rig[0].body_from_camera.rotation * Vec3(0.3, 0, 0);
    const std::vector<Vec3> points = scene(150);
    StereoOdometry odometry;
    for (int frame = 0; frame < 40; ++frame) {
      const Se3 pose = frame % 2 == 0 ? Se3{} : Se3{ahead.rotation, ahead.translation + side};
      odometry.step(seen_from(pose, points, rig, random), believed, settings, random);
    }
    EXPECT_LT((odometry.alignment().shift() - shift).norm(), 0.08) << odometry.alignment().shift();
    EXPECT_NEAR(believed[1].intrinsics.focal_length.x(), rig[1].intrinsics.focal_length.x(), 0.25);
  }
}

TEST_F(Stereo, MapPointsCorrectThePoseAndAreReportedAsSuch) {
  const std::vector<Vec3> points = scene(60);
  const Features features = seen_from({}, points, rig, random);
  std::vector<FixedPoint> map_points;
  map_points.reserve(points.size());
  for (FeatureId id = 0; id < std::ssize(points); ++id)
    map_points.push_back({id, points[id], Mat3::Zero(), {.track = id}});
  const Se3 believed{{}, {0.05, -0.04, 0.03}};
  Covariance covariance(0.01 * Mat6::Identity());
  FrameReport report;
  const auto error =
      correct_by_fixed_points({std::make_shared<const std::vector<FixedPoint>>(map_points), 0, 25},
                              covariance, {features, rig[0], believed, {}}, report);
  EXPECT_LT((believed.translation + error.value().tail<3>()).norm(), 0.015);
  EXPECT_EQ(std::ranges::count(report.features, true, &FeatureReport::anchor), 25);
}

}  // namespace

}  // namespace slamscope
