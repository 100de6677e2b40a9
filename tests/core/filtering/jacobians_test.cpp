#include "core/filtering/initialisers/start_problem.h"
#include "core/filtering/measurements/zero_velocity.h"
#include "core/filtering/predictors/constant_velocity.h"
#include "tests/core/filtering/fixtures.h"

namespace slamscope {
namespace {

class Jacobians : public testing::TestWithParam<int> {
 protected:
  Se3 moved_pose(const Vec3& turn, const Vec3& shift = Vec3::Zero()) const {
    return {So3::exp(turn) * vehicle.world_from_body.rotation,
            vehicle.world_from_body.translation + shift};
  }

  Random random{static_cast<std::uint64_t>(GetParam())};
  MountedCamera camera = test_camera();
  Vehicle vehicle = random_vehicle(random);
  Vec2 pixel{random.uniform(100, 650), random.uniform(80, 400)};
  FirstSight sight = first_sight(pixel, 0.3, vehicle.world_from_body, camera).value();
};

INSTANTIATE_TEST_SUITE_P(RandomStates, Jacobians, testing::Range(0, 3));

TEST_P(Jacobians, ImuPropagation) {
  const std::vector<ImuStep> steps = random_steps(random, 40);
  const auto after = [&](Vehicle v) { return std::pair(propagate(v, steps, {}), v); };
  const auto moved = [&](const VecX& d) {
    return after(corrected(vehicle, d)).second.error_from(after(vehicle).second);
  };
  EXPECT_TRUE(is_near(after(vehicle).first.jacobian, numeric_jacobian<kInertialSize>(moved), 1e-5));
}

TEST_P(Jacobians, ConstantVelocity) {
  vehicle.inertial = false;
  const auto after = [&](Vehicle v) { return std::pair(coast(v, 0.1, {}), v); };
  const auto moved = [&](const VecX& d) {
    return after(corrected(vehicle, d)).second.error_from(after(vehicle).second);
  };
  EXPECT_TRUE(is_near(after(vehicle).first.jacobian, numeric_jacobian<kKinematicSize>(moved)));
}

TEST_P(Jacobians, Projection) {
  InverseDepthPoint point = sight.point;
  point.anchor += 0.3 * random.gaussian_vector<3>();
  const Projection at = project(point, vehicle.world_from_body, camera).value();
  const auto seen = [&](const Vec<12>& d) {
    const InverseDepthPoint moved{point.anchor + d.segment<3>(6), point.ray + d.tail<3>(),
                                  point.world_from_anchor};
    return project(moved, moved_pose(d.head<3>(), d.segment<3>(3)), camera)->pixel;
  };
  Mat<2, 12> jacobian;
  jacobian << at.d_orientation, -at.d_anchor, at.d_anchor, at.d_ray;
  EXPECT_TRUE(is_near(jacobian, numeric_jacobian<12>(seen)));
  const Se3 camera_from_world = (vehicle.world_from_body * camera.body_from_camera).inverse();
  EXPECT_TRUE(
      is_near(at.pixel, camera.intrinsics.project(camera_from_world * point.position()).value()));
}

TEST_P(Jacobians, LandmarkPosition) {
  Mat3 d_ray;
  sight.point.position(&d_ray);
  const auto position = [&](const Vec3& d) {
    return InverseDepthPoint{sight.point.anchor, sight.point.ray + d, sight.point.world_from_anchor}
        .position();
  };
  EXPECT_TRUE(is_near(d_ray, numeric_jacobian<3>(position)));
}

TEST_P(Jacobians, FirstSight) {
  // The anchor, and the angles in the frame that the unmoved camera defined.
  const auto born = [&](const Vec<5>& d) {
    const InverseDepthPoint point =
        first_sight(pixel + d.tail<2>(), 0.3, moved_pose(d.head<3>()), camera)->point;
    const Vec3 m = sight.point.world_from_anchor.inverse() * point.direction();
    return Vec<5>(point.anchor.x(), point.anchor.y(), point.anchor.z(), std::atan2(m.x(), m.z()),
                  std::asin(-m.y()));
  };
  Mat<5, 5> jacobian;
  jacobian << sight.anchor_by_orientation, Mat<3, 2>::Zero(), sight.angles_by_orientation,
      sight.angles_by_pixel;
  EXPECT_TRUE(is_near(jacobian, numeric_jacobian<5>(born, 1e-4)));
}

TEST_P(Jacobians, ZeroVelocity) {
  // The velocity as the body has it, which a turn of the world leaves alone.
  const auto velocity = [&](const VecX& d) {
    const Vehicle moved = corrected(vehicle, d);
    return vehicle.world_from_body.rotation *
           (moved.world_from_body.rotation.inverse() * moved.velocity);
  };
  EXPECT_TRUE(is_near(multiply(zero_velocity(vehicle, 1).jacobian, InertialMatrix::Identity()),
                      numeric_jacobian<kInertialSize>(velocity)));
}

TEST_P(Jacobians, StartResidual) {
  const StartProblem problem{.steps = {{}, random_steps(random, 30), random_steps(random, 30)},
                             .camera_in_body = {0.1, 0.2, -0.1},
                             .angle_sigma = 0.5,
                             .imu = {.gyro_noise = 0.1, .accel_noise = 0.3}};
  const StartProblem::Point point{
      0, {{1, Vec3(1, 2, 3).normalized()}, {2, Vec3(1, 2, 2).normalized()}}};
  // The first state, the IMU's noise on the way to two views, and the inverse depth.
  constexpr int kUnknowns = kInertialSize + 12 + 1;
  const auto path = [&](const VecX& d) {
    return start_path(problem, {corrected(vehicle, d), {}, d.segment(kInertialSize, 12)});
  };
  const auto residual = [&](const VecX& d) {
    return start_residual(problem, path(d).views, point, 1, 0.4 + d[kUnknowns - 1]);
  };
  const StartResidual at = residual(VecX::Zero(kUnknowns));
  const MatX by_unknowns = path(VecX::Zero(kUnknowns)).jacobian;
  MatX jacobian(3, kUnknowns);
  jacobian << MatX(at.d_from) * MatX(by_unknowns.middleRows(6, 6)) +
                  MatX(at.d_to) * MatX(by_unknowns.middleRows(12, 6)),
      at.d_inverse_depth;
  EXPECT_TRUE(is_near(jacobian,
                      numeric_jacobian<kUnknowns>([&](const VecX& d) { return residual(d).value; }),
                      1e-5));
}

}  // namespace
}  // namespace slamscope
