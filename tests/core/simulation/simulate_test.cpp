#include "core/simulation/simulate.h"

#include <opencv2/core.hpp>

#include "core/simulation/rendering/renderer.h"
#include "tests/support/numeric.h"

namespace slamscope {
namespace {

constexpr std::array kShapes{FlightShape::circle,   FlightShape::eight, FlightShape::wander,
                             FlightShape::straight, FlightShape::spin,  FlightShape::loops};

bool same_image(const cv::Mat& a, const cv::Mat& b) { return cv::norm(a, b, cv::NORM_INF) == 0; }

TEST(Flight, RatesAreTheDerivativesOfThePose) {
  std::vector<FlightPlan> plans{
      {.shape = FlightShape::block, .radius = 40, .speed = 15, .rests = {{0, 1}}},
      {.shape = FlightShape::circle, .gimbal = true}};
  for (const FlightShape shape : kShapes)
    plans.push_back({.shape = shape, .speed = 2, .rests = {{0, 1}, {4, 5}}});
  for (const FlightPlan& plan : plans) {
    const Flight flight(plan);
    for (int step = 0; step < 40; ++step) {
      const double t = 0.27 * step;
      const Kinematics now = flight.at(t);
      const auto change = [&](const Vec<1>& dt) {
        const Kinematics then = flight.at(t + dt[0]);
        Vec<9> state;
        state << then.world_from_body.translation, then.velocity,
            (now.world_from_body.rotation.inverse() * then.world_from_body.rotation).log();
        return state;
      };
      Vec<9> rates;
      rates << now.velocity, now.acceleration, now.body_rate;
      EXPECT_TRUE(is_near(rates, numeric_jacobian<1>(change), 1e-5)) << t;
    }
  }
}

TEST(Flight, StandsStillDuringARestAndMovesOutsideIt) {
  const Flight flight({.rests = {{0, 2}, {10, 15}}});
  for (const double t : {0.0, 1.9, 10.0, 12.0, 15.0}) {
    const Kinematics m = flight.at(t);
    EXPECT_LT(m.velocity.norm() + m.acceleration.norm() + m.body_rate.norm(), 1e-12) << t;
  }
  EXPECT_GT(flight.at(6).velocity.norm(), 0.3);
  EXPECT_GT(Flight({}).at(0).velocity.norm(), 0.3);
}

TEST(Simulation, ACleanImuIntegratesToTheTrueMotion) {
  Scenario scenario{.duration = 8, .landmark_count = 0};
  scenario.rig.imu = ImuModel{.rate_hz = 400};
  const Dataset data = simulate(scenario);
  const std::vector<ImuSample>& imu = data.recording->imu();
  VehicleState state = data.truth.states.front();
  for (std::size_t i = 1; i < imu.size(); ++i) {
    const double dt = to_seconds(imu[i].time - imu[i - 1].time);
    So3& rotation = state.world_from_body.rotation;
    Vec3 force = rotation * (imu[i - 1].accel - state.accel_bias);
    rotation = rotation * So3::exp(((imu[i - 1].gyro + imu[i].gyro) / 2 - state.gyro_bias) * dt);
    force += rotation * (imu[i].accel - state.accel_bias);
    const Vec3 gain = (force / 2 - kGravity * Vec3::UnitZ()) * dt;
    state.world_from_body.translation += (state.velocity + gain / 2) * dt;
    state.velocity += gain;
  }
  const Se3 error = state.world_from_body.inverse() * data.truth.trajectory.back().world_from_body;
  EXPECT_LT(error.log().norm(), 1e-3);
}

TEST(Simulation, ImuNoiseAndBiasWalkHaveTheModelsSize) {
  const Dataset data = simulate({.flight = {.rests = {{0, 30}}}, .landmark_count = 0});
  const std::vector<ImuSample>& imu = data.recording->imu();
  Vec<4> sum = Vec<4>::Zero();
  for (std::size_t i = 1; i < imu.size(); ++i) {
    const VehicleState& now = data.truth.states[i];
    const VehicleState& before = data.truth.states[i - 1];
    sum += Vec<4>((imu[i].gyro - now.gyro_bias).squaredNorm(),
                  (imu[i].accel - now.accel_bias - kGravity * Vec3::UnitZ()).squaredNorm(),
                  (now.gyro_bias - before.gyro_bias).squaredNorm(),
                  (now.accel_bias - before.accel_bias).squaredNorm());
  }
  const Vec<4> sigma = (sum / (3 * static_cast<double>(imu.size()))).cwiseSqrt();
  const double root_rate = std::sqrt(kDefaultImu.rate_hz);
  const Vec<4> expected(kDefaultImu.gyro_noise * root_rate, kDefaultImu.accel_noise * root_rate,
                        kDefaultImu.gyro_bias_walk / root_rate,
                        kDefaultImu.accel_bias_walk / root_rate);
  EXPECT_TRUE(is_near(sigma.cwiseQuotient(expected), Vec<4>::Ones(), 0.03));
}

TEST(Simulation, MeasurementsAreNoisyProjectionsOfTheTrueLandmarks) {
  const Dataset data = simulate({.duration = 5, .frame_rate = 30, .pixel_noise = 0.5});
  const Recording& recording = *data.recording;
  const MountedCamera& camera = recording.rig().cameras[0];
  ASSERT_EQ(recording.frame_count(), 150);
  double squares = 0;
  double count = 0;
  Features previous;
  for (int frame = 0; const Nanoseconds time : recording.frame_times()) {
    const Features seen = *recording.measurements(frame++);
    EXPECT_TRUE(seen.known_identities);
    EXPECT_GT(seen.tracks.size(), 30U);
    const Se3 camera_from_world =
        (*pose_at(data.truth.trajectory, time) * camera.body_from_camera).inverse();
    for (const Track& track : seen.tracks) {
      const Vec2 pixel =
          *camera.intrinsics.project(camera_from_world * data.truth.landmarks.at(track.id));
      squares += (track.pixel.cast<double>() - pixel).squaredNorm();
      count += 2;
      const Track* before = previous.find_track(track.id);
      EXPECT_EQ(track.age, before != nullptr ? before->age + 1 : 0);
    }
    previous = seen;
  }
  EXPECT_NEAR(std::sqrt(squares / count), 0.5, 0.01);
}

TEST(Simulation, NothingStandsInTheWayOfAnyFlight) {
  for (std::uint64_t seed = 0; const FlightShape shape : kShapes) {
    const Simulation simulation({.seed = ++seed, .flight = {.shape = shape}});
    const std::vector<Box>& boxes = simulation.scene().boxes();
    EXPECT_GT(boxes.size(), 10U);
    for (int frame = 0; frame < 600; frame += 3) {
      const Vec3 eye = simulation.world_from_camera(frame).translation;
      const auto distance_outside = [&](const Box& box) {
        return ((box.axes.transpose() * (eye - box.centre)).cwiseAbs() - box.half_size).maxCoeff();
      };
      ASSERT_LT(distance_outside(boxes[0]), -0.5);
      for (const Box& box : std::span(boxes).subspan(1)) ASSERT_GT(distance_outside(box), 0.5);
    }
  }
}

TEST(Simulation, AnImageDependsOnlyOnTheSeedAndTheFrame) {
  Scenario scenario{.duration = 1, .output = CameraOutput::images};
  const Dataset first = simulate(scenario);
  const cv::Mat image = first.recording->image(7, 0);
  EXPECT_EQ(image.size(), cv::Size(640, 480));
  EXPECT_EQ(image.type(), CV_8UC1);
  const Dataset second = simulate(scenario);
  EXPECT_FALSE(same_image(image, second.recording->image(8, 0)));
  EXPECT_TRUE(same_image(image, second.recording->image(7, 0)));
  scenario.seed = 2;
  EXPECT_FALSE(same_image(image, simulate(scenario).recording->image(7, 0)));
}

/// Renders with `texture` on the face `lit` and black on all others.
cv::Mat1f render_one_face(const Scene& scene, int lit, const cv::Mat& texture, const Camera& camera,
                          const Se3& pose) {
  const auto texture_of = [&](std::size_t face) {
    return Texture(std::cmp_equal(face, lit) ? texture : cv::Mat1b(1, 1, uchar{0}));
  };
  return Renderer(camera).render(scene, texture_of, pose);
}

Vec2 centroid(const cv::Mat1f& image) {
  Vec3 sum = Vec3::Zero();
  for (int y = 0; y < image.rows; ++y) {
    for (int x = 0; x < image.cols; ++x) sum += image(y, x) * Vec3(x, y, 1);
  }
  return sum.hnormalized();
}

TEST(Renderer, PointsLandWhereTheLensModelSays) {
  const Scene scene(
      {{.half_size = {4, 4, 4}}, {.centre = {3, -1.6, 1}, .half_size = {0.01, 0.04, 0.04}}});
  MountedCamera mounted = default_camera();
  const Se3& pose = mounted.body_from_camera;
  cv::Mat1b spot(800, 800, uchar{0});
  spot(cv::Rect(196, 496, 8, 8)) = 255;
  const Face& wall = scene.faces()[1];
  const Face& plate = scene.faces()[6];
  for (const Lens lens : {Lens::radial_tangential, Lens::equidistant}) {
    Camera& camera = mounted.intrinsics;
    camera.lens = lens;
    const auto pixel_of = [&](const Face& face, double u, double v) {
      return *camera.project(pose.inverse() * (face.corner + u * face.right + v * face.down));
    };
    const Vec2 painted = centroid(render_one_face(scene, 1, spot, camera, pose));
    EXPECT_LT((painted - pixel_of(wall, 0.25, 0.625)).norm(), 0.03);
    const Vec2 solid = centroid(render_one_face(scene, 6, cv::Mat1b(1, 1, 255), camera, pose));
    EXPECT_LT((solid - pixel_of(plate, 0.5, 0.5)).norm(), 0.05);
  }
}

TEST(Renderer, DetailFinerThanAPixelBecomesEvenGrey) {
  cv::Mat chequers;
  cv::repeat(cv::Mat1b({2, 2}, {0, 200, 200, 0}), 1024, 1024, chequers);
  const MountedCamera camera = default_camera();
  const cv::Mat1f image = render_one_face(Scene({{.half_size = {4, 4, 4}}}), 1, chequers,
                                          camera.intrinsics, camera.body_from_camera);
  EXPECT_LT(cv::norm(image(cv::Rect(220, 140, 200, 200)) - 100, cv::NORM_INF), 1);
}

}  // namespace
}  // namespace slamscope
