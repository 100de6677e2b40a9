#include "core/model/window_report.h"
#include "tests/widgets/window_fixture.h"
#include "widgets/camera/camera_view.h"
#include "widgets/camera/feature_overlay.h"
#include "widgets/inspector/feature_view.h"
#include "widgets/map/landmark_layers.h"
#include "widgets/map/map_view.h"
#include "widgets/map/run_paths.h"
#include "widgets/plots/chart_scale.h"
#include "widgets/plots/time_plot.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

class Stereo : public Window {
 protected:
  std::string stereo_flight() const {
    return "sim:" +
           scratch
               .write("stereo.yaml",
                      "version: 1\nduration: 1\nframe_rate: 10\noutput: images\nimu: false\n"
                      "cameras:\n"
                      "  - {width: 320, height: 240, position: [0, 0.15, 0]}\n"
                      "  - {width: 320, height: 240, position: [0, -0.15, 0]}\n")
               .string();
  }

  bool comes_to_show(std::size_t images) {
    const auto& view = find<CameraView>();
    return eventually([&] { return view.scenes().size() == images && view.scene().report; });
  }
};

TEST_F(Stereo, BothImagesShowWithTheirOwnMarksAndTheMatchesBetweenThem) {
  open({.input = stereo_flight()}, 5);
  EXPECT_EQ(run().spec->estimator->name, "stereo-ekf");
  ASSERT_TRUE(comes_to_show(2));
  auto& view = find<CameraView>();
  const cv::Mat right = workspace.dataset().recording->image(5, 1);
  for (int x = 0; x < right.cols; x += 37) {
    EXPECT_EQ(qRed(view.scenes()[1].image.pixel(x, 100)), right.at<std::uint8_t>(100, x));
  }

  const std::vector<StereoMatch> matches = stereo_matches(*view.scene().report);
  ASSERT_GT(matches.size(), 10);
  const QImage with_matches = picture_of(view);
  click(kStereoSwitch);
  EXPECT_NE(picture_of(view), with_matches);
  const QPointF in_right = view.view_from_image(1).map(matches.front().right);
  QTest::mouseClick(&view, Qt::LeftButton, {}, in_right.toPoint());
  EXPECT_EQ(workspace.selection().feature(), matches.front().id);
  const QPointF midway = (in_right + view.view_from_image(0).map(matches.front().left)) / 2;
  EXPECT_GT(count_pixels(picture_of(view).copy(QRect(midway.toPoint() - QPoint(2, 2), QSize(5, 5))),
                         theme().highlight, 30),
            0);

  press(Qt::Key_V);
  EXPECT_TRUE(comes_to_show(1));
  EXPECT_EQ(workspace.session().view.at("camera.both"), "false");
}

TEST_F(Stereo, TheSecondImageStaysAwayForARunThatIgnoresItUnlessAskedFor) {
  open({.input = stereo_flight(), .estimators = {"lsd"}}, 5);
  EXPECT_TRUE(comes_to_show(1));
  press(Qt::Key_V);
  EXPECT_TRUE(comes_to_show(2));
}

TEST(ImagePair, IsStackedOrSideBySideWhicheverIsLarger) {
  const Legend switches;
  CameraView view(switches);
  view.resize(520, 330);
  const auto offset_for = [&](QSize size) {
    view.set_scenes({{.size = size}, {.camera = 1, .size = size}});
    return view.view_from_image(1).map(QPointF()) - view.view_from_image(0).map(QPointF());
  };
  const QPointF wide = offset_for({1242, 375});
  EXPECT_NEAR(wide.x(), 0, 1e-9);
  EXPECT_NEAR(wide.y(), 375 * 520.0 / 1242, 4);
  const QPointF narrow = offset_for({640, 480});
  EXPECT_NEAR(narrow.x(), 260, 4);
  EXPECT_NEAR(narrow.y(), 0, 1e-9);
}

TEST_F(Window, AnMsckfShowsItsClonesAndTheTracksThatItUses) {
  open({.input = flight(), .estimators = {"msckf"}}, 101);
  auto& camera = find<CameraView>();
  const auto shows_tracks = [&] {
    const auto& report = camera.scene().report;
    return report && report->frame == frame() &&
           !report->parts.find<WindowReport>()->tracks.empty();
  };
  if (!shows_tracks()) press(Qt::Key_Right);  // Every other frame has a clone.
  ASSERT_TRUE(eventually(shows_tracks));
  const QImage with_tracks = picture_of(camera);
  click("Used tracks");
  EXPECT_NE(picture_of(camera), with_tracks);
  const QImage with_clones = picture_of(find<MapView>());
  click("Pose clones");
  EXPECT_NE(picture_of(find<MapView>()), with_clones);
}

TEST_F(Window, ThePosesUncertaintyIsDrawnUpToTheCursor) {
  open({.input = flight()}, 150);
  const ShownRun& shown = *workspace.current_run();
  const PoseEllipsoids ellipsoids(shown, 5);
  Mesh early;
  Mesh late;
  ellipsoids.add_to(early, shown, 40);
  ellipsoids.add_to(late, shown, 150);
  EXPECT_GT(late.size(), 2 * early.size());

  // The last outline is the cursor's, and ends in the plane of the longest and shortest axes.
  const PoseEstimate& pose = *run().digest(150)->pose;
  const Vec3 tip(late.back().place.x(), late.back().place.y(), late.back().place.z());
  const Vec3 offset = (shown.truth_from_run.inverse() * tip - pose.world_from_body.translation) /
                      ellipsoids.magnification();
  EXPECT_NEAR(*nees(offset, pose.covariance->bottomRightCorner<3, 3>()), 9, 0.1);

  const QImage before = picture_of(find<MapView>());
  click("Pose 3σ");
  EXPECT_NE(picture_of(find<MapView>()), before);
}

TEST_F(Window, ALandmarksEllipsoidShrinksInTheMapAndTheInspector) {
  open({.input = flight()}, 100);
  const auto report = workspace.engine().report(run().id, frame());
  workspace.selection().set_feature(
      std::ranges::max(report->features, {}, &FeatureReport::times_measured).id);
  const Curve& longest = find<TimePlot>({}, &find<FeatureView>()).charts().back().curves.front();
  const double first = *std::ranges::find_if(longest.value, [](double size) { return size > 0; });
  EXPECT_LT(*value_at(longest, workspace.seconds_at_frame(frame())), first / 2);

  auto& map = find<MapView>();
  turn_wheel(map, map.rect().center(), -5);
  const QImage with_earlier = picture_of(map);
  click("Earlier");
  EXPECT_NE(picture_of(map), with_earlier);
}

TEST(SelectedLandmark, HidesNothingHoweverLargeAndItsEarlierEllipsoidsFade) {
  std::vector<Landmark> earlier;
  for (int frame = 1; frame < 200; ++frame)
    earlier.push_back({.covariance = 1e6F / (frame * frame) * Mat3f::Identity()});
  LandmarkMeshes alone;
  LandmarkMeshes meshes;
  add_selected_landmark(alone, earlier.back(), {});
  add_selected_landmark(meshes, earlier.back(), earlier);
  EXPECT_TRUE(meshes.ellipsoids.empty());
  EXPECT_GT(meshes.outlines.size(), 3 * alone.outlines.size());
  EXPECT_LT(meshes.outlines.size(), 8 * alone.outlines.size());
  EXPECT_TRUE(std::ranges::is_sorted(meshes.outlines, {},
                                     [](const Vertex& vertex) { return vertex.tint[3]; }));
}

TEST_F(Window, TheDriftTabHasACurveForEachRunOverStretchesThatSuitThePath) {
  open({.input = flight(), .estimators = {"ekf", "imu"}});
  command("Drift");
  const std::vector<Chart>& charts = find<TimePlot>("drift plot").charts();
  ASSERT_EQ(charts.size(), 2);
  ASSERT_EQ(charts[0].curves.size(), 2);
  const double stretch =
      *shortest_stretch(workspace.current_run()->evaluation->accuracy->path_length);
  const Drift drift = *drift_over(
      pair_by_time(run().trajectory(), workspace.dataset().truth.trajectory), stretch, 1);
  const DriftRate& rate = drift.by_length.back();
  EXPECT_NEAR(*value_at(charts[0].curves.back(), rate.length), rate.percent, 1e-6);
  EXPECT_NEAR(*value_at(charts[1].curves.back(), rate.length), rate.degrees_per_100m, 1e-6);
  click("imu", &find<Legend>("drift"));
  EXPECT_EQ(charts[0].curves.size(), 1);
}

}  // namespace
}  // namespace slamscope
