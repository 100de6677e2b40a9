#include <algorithm>

#include <gmock/gmock.h>
#include <opencv2/core.hpp>
#include <opencv2/imgproc.hpp>

#include "core/io/datasets/euroc_writer.h"
#include "core/io/open_recording.h"
#include "core/simulation/rendering/renderer.h"
#include "core/simulation/rendering/texture.h"
#include "core/simulation/scenarios/scenario_file.h"
#include "core/simulation/simulate.h"
#include "tests/support/numeric.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

Scenario shortened(const char* name, double duration) {
  Scenario scenario = find_scenario(name);
  scenario.duration = duration;
  return scenario;
}

double grey_at(const cv::Mat& image, const Vec2f& pixel) {
  cv::Mat patch;
  cv::getRectSubPix(image, {1, 1}, {pixel.x(), pixel.y()}, patch, CV_32F);
  return patch.at<float>(0);
}

/// How often the path crosses itself, seen from above.
int crossings(const Trajectory& path, std::size_t stride) {
  const auto at = [&](std::size_t i) -> Vec2 {
    return path[i].world_from_body.translation.head<2>();
  };
  const auto parts = [&](std::size_t line, std::size_t step) {
    const Vec2 along = at(line + stride) - at(line);
    const Vec2 across(-along.y(), along.x());
    return across.dot(at(step) - at(line)) * across.dot(at(step + stride) - at(line)) < 0;
  };
  int count = 0;
  for (std::size_t i = 0; i + stride < path.size(); i += stride) {
    for (std::size_t k = 0; k + stride < i; k += stride)
      count += parts(i, k) && parts(k, i) ? 1 : 0;
  }
  return count;
}

TEST(Worlds, ASurfaceLooksAlikeFromBothCamerasAndFromFrameToFrame) {
  for (const char* name : {"street", "stereo-indoor", "two-loops"}) {
    const Scenario scenario = shortened(name, 6);
    const Simulation simulation(scenario);
    const Dataset data = simulate(scenario);
    const int camera = static_cast<int>(scenario.rig.cameras.size()) - 1;
    const Camera& lens = scenario.rig.cameras.back().intrinsics;
    const cv::Mat first = data.recording->image(55, 0);
    const cv::Mat second = data.recording->image(56, camera);
    const Se3 second_from_world = simulation.world_from_camera(56, camera).inverse();
    Random random(1);
    Vec2 differences = Vec2::Zero();  // At the right place, and beside it.
    for (int i = 0; i < 500; ++i) {
      const Vec2 pixel{random.uniform(0, lens.width - 1), random.uniform(0, lens.height - 1)};
      const auto there = lens.project(second_from_world * *simulation.world_point(55, pixel));
      if (!there || !lens.contains(*there, 4)) continue;
      for (const int beside : {0, 1}) {
        const Vec2 place = *there + beside * Vec2(2, 2);
        differences[beside] +=
            std::abs(grey_at(first, pixel.cast<float>()) - grey_at(second, place.cast<float>()));
      }
    }
    EXPECT_LT(differences[0], 0.4 * differences[1]) << name;
  }
}

TEST(Worlds, TheIndoorRigIsUnrectifiedAndComesToRest) {
  const Simulation simulation(find_scenario("stereo-indoor"));
  const Se3 left_from_right =
      simulation.world_from_camera(0).inverse() * simulation.world_from_camera(0, 1);
  EXPECT_TRUE(is_near(left_from_right.translation, Vec3(0.11, 0, 0), 0.002));
  EXPECT_NEAR(left_from_right.rotation.log().norm(), kDegree, 0.2 * kDegree);
  EXPECT_TRUE(
      is_near(simulation.world_from_camera(320).log(), simulation.world_from_camera(439).log()));
}

TEST(Street, TheDriveIsAKilometreAndPassesItsStartAgain) {
  const Dataset data = simulate(find_scenario("street"));
  EXPECT_FALSE(data.recording->rig().imu);
  const Trajectory& path = data.truth.trajectory;
  double length = 0;
  double nearest = 1e9;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Vec3& here = path[i].world_from_body.translation;
    length += (here - path[i - 1].world_from_body.translation).norm();
    if (length < 900) continue;
    nearest = std::min(nearest, (here - path[0].world_from_body.translation).norm());
  }
  EXPECT_NEAR(length, 1100, 30);
  EXPECT_LT(nearest, 1.5);
}

TEST(Street, NothingStandsOrDrivesInTheWay) {
  for (const double radius : {40, 128}) {
    Scenario scenario = find_scenario("street");
    scenario.flight.radius = radius;
    scenario.flight.height = 0.7;
    const Simulation simulation(scenario);
    for (int frame = 0; frame < 1000; frame += 3) {
      const Se3 pose = simulation.world_from_camera(frame);
      for (const Vec3& way : {Vec3(0, 0, 3), Vec3(1, 0, 0), Vec3(-1, 0, 0)}) {
        ASSERT_GT(simulation.scene().cast(pose.translation, pose.rotation * way, frame / 10.0), 1)
            << frame;
      }
    }
  }
}

TEST(Street, BothCamerasMeasureFixedLandmarksAndSomeThatMove) {
  const Scenario scenario = shortened("street-features", 20);
  const Simulation simulation(scenario);
  const Dataset data = simulate(scenario);
  Vec<4> squares = Vec<4>::Zero();
  double product = 0;
  double fixed = 0;
  double moving = 0;
  for (int frame = 0; frame < data.recording->frame_count(); ++frame) {
    const Features seen = *data.recording->measurements(frame);
    ASSERT_GT(seen.right_tracks.size(), 40);
    for (const Track& right : seen.right_tracks) {
      ASSERT_NE(seen.find_track(right.id), nullptr);
      if (!data.truth.landmarks.contains(right.id)) {
        ++moving;
        continue;
      }
      const auto error = [&](int camera) -> Vec2 {
        const Vec3 point = simulation.world_from_camera(frame, camera).inverse() *
                           data.truth.landmarks.at(right.id);
        return seen.find_track(right.id, camera)->pixel.cast<double>() -
               *scenario.rig.cameras[0].intrinsics.project(point);
      };
      squares.head<2>() += error(0).cwiseAbs2();
      squares.tail<2>() += error(1).cwiseAbs2();
      product += error(0).dot(error(1));
      ++fixed;
    }
  }
  EXPECT_TRUE(is_near(squares / fixed, Vec<4>::Constant(square(scenario.pixel_noise)), 0.01));
  EXPECT_NEAR(product / fixed, 0, 0.01);
  EXPECT_GT(moving / fixed, 0.04);
  EXPECT_LT(moving / fixed, 0.3);
}

TEST(Street, WithoutTrafficEveryLandmarkIsFixed) {
  Scenario scenario = shortened("street-features", 1);
  scenario.traffic = false;
  EXPECT_EQ(simulate(scenario).truth.landmarks.size(), scenario.landmark_count);
}

TEST(Ground, TenTimesTheLapsCoverTheSameGround) {
  Scenario scenario = find_scenario("two-loops-features");
  scenario.frame_rate = 1;
  const Dataset once = simulate(scenario);
  scenario.duration *= 10;
  const Dataset longer = simulate(scenario);
  EXPECT_EQ(once.truth.landmarks, longer.truth.landmarks);
  for (int frame = 0; frame < 600; ++frame) {
    ASSERT_GT(longer.recording->measurements(frame)->tracks.size(), 50) << frame;
  }
}

TEST(Ground, CopiesLookAlikeAndOtherPlacesDoNot) {
  const Scenario scenario = find_scenario("repeated-texture");
  const Simulation simulation(scenario);
  TextureStore textures(simulation.world(), Random(1));
  const MountedCamera& camera = scenario.rig.cameras[0];
  const Renderer renderer(camera.intrinsics);
  const auto view_from = [&](double x, double y) {
    return renderer.render(
        simulation.scene(), [&](std::size_t face) { return textures.of(face); },
        Se3{So3(), {x, y, 10}} * camera.body_from_camera);
  };
  const cv::Mat1f original = view_from(24, -24);
  const auto difference = [&](double x, double y) {
    return cv::norm(original, view_from(x, y), cv::NORM_L1) / static_cast<double>(original.total());
  };
  for (const Vec2& copy : {Vec2(24, 24), Vec2(-24, 24), Vec2(-24, -24)}) {
    EXPECT_LT(difference(copy.x(), copy.y()), 0.01);
  }
  EXPECT_GT(difference(36, 0), 20);
}

TEST(Ground, SlowaksRouteIsLevelAndCrossesItselfFourTimes) {
  const Trajectory path = simulate(find_scenario("slowak")).truth.trajectory;
  EXPECT_EQ(crossings(path, 50), 4);
  for (const StampedPose& pose : path) ASSERT_EQ(pose.world_from_body.translation.z(), 10);
}

TEST(Aiding, ReadingsHaveTheirNoiseAroundTheTruth) {
  Scenario scenario = find_scenario("two-loops");
  scenario.barometer_rate = scenario.range_rate = scenario.frame_rate;
  scenario.rig.barometer->position = {0, 0, 0.4};
  const Simulation simulation(scenario);
  const Dataset data = simulate(scenario);
  const AidingSamples& aiding = data.recording->aiding();
  ASSERT_EQ(aiding.range.size(), 900);
  Vec3 squares = Vec3::Zero();
  Eigen::AlignedBox3d ground;
  for (int frame = 0; frame < 900; ++frame) {
    const Nanoseconds time = data.recording->frame_times()[frame];
    const Se3 body = simulation.motion(time).world_from_body;
    // The range finder is aimed as the camera is.
    const Vec3 below =
        *simulation.world_point(frame, scenario.rig.cameras[0].intrinsics.principal_point);
    ground.extend(below);
    squares += Vec3(aiding.altitude[frame].value - body.translation.z() - 0.4,
                    aiding.range[frame].value - (below - body.translation).norm(),
                    (body.rotation.inverse() * *aiding.attitude_at(time)).log().x())
                   .cwiseAbs2();
    ASSERT_GT((body.rotation * Vec3::UnitZ()).z(), std::cos(kDegree)) << "the gimbal keeps level";
  }
  EXPECT_TRUE(is_near((squares / 900).cwiseSqrt().cwiseQuotient(Vec3(0.25, 0.05, 0.002)),
                      Vec3::Ones(), 0.08));
  EXPECT_GT(ground.sizes().z(), 0.3);
  EXPECT_LT(ground.sizes().z(), 1);
}

TEST(Aiding, ARangeFinderThatSeesOnlySkyIsNotInTheRig) {
  Scenario scenario = shortened("two-loops", 1);
  scenario.rig.range_finder->body_from_sensor = {};
  EXPECT_FALSE(simulate(scenario).recording->rig().range_finder);
}

TEST(Aiding, TheDriftingHeadingLeadsDeadReckoningMetresOff) {
  const Dataset data = simulate(find_scenario("two-loops-drift"));
  const Trajectory& path = data.truth.trajectory;
  Vec3 position = path[0].world_from_body.translation;
  for (std::size_t i = 1; i < path.size(); ++i) {
    const Vec3 step = path[i - 1].world_from_body.inverse() * path[i].world_from_body.translation;
    position += *data.recording->aiding().attitude_at(path[i - 1].time) * step;
  }
  EXPECT_GT((position - path.back().world_from_body.translation).norm(), 3);
}

TEST(Worlds, RightMeasurementsAndAidingSurviveWritingAndReading) {
  Scenario scenario = shortened("two-loops-features", 1);
  scenario.rig.cameras.push_back(scenario.rig.cameras[0]);
  scenario.rig.cameras[1].body_from_camera.translation.y() = -0.5;
  const Dataset data = simulate(scenario);
  const ScratchFolder folder;
  write_euroc(data, folder.path());
  const Dataset read = open_recording(folder.path());
  EXPECT_TRUE(read.warnings.empty());
  EXPECT_EQ(read.recording->rig().cameras.at(1).body_from_camera.translation.y(), -0.5);
  const std::vector<Track> written = data.recording->measurements(9)->right_tracks;
  ASSERT_GT(written.size(), 50);
  EXPECT_TRUE(std::ranges::equal(read.recording->measurements(9)->right_tracks, written, {},
                                 &Track::pixel, &Track::pixel));
  EXPECT_EQ(read.recording->aiding().range.at(3).value, data.recording->aiding().range.at(3).value);
}

}  // namespace
}  // namespace slamscope
