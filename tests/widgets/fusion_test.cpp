#include <QSlider>

#include "core/model/fusion_report.h"
#include "tests/widgets/toy_mapper.h"
#include "tests/widgets/window_fixture.h"
#include "widgets/boundary/gain_view.h"
#include "widgets/camera/camera_view.h"
#include "widgets/map/dense_cloud.h"
#include "widgets/map/map_view.h"
#include "widgets/plots/plot_panel.h"
#include "widgets/plots/time_plot.h"
#include "widgets/timeline/timeline_view.h"

namespace slamscope {
namespace {

constexpr Series kScale{"scale", "Scale", "estimate", "m/unit"};
constexpr Series kPrior{"prior", "Error", "prior", "m"};
constexpr Series kPosterior{"posterior", "Error", "posterior", "m"};

/// A wall whose uncertainty rises from 0 to 20 % from one side to the other.
DenseReport::Cloud wall_of(int count) {
  std::vector<DenseReport::CloudPoint> points;
  for (int i = 0; i < count; ++i) {
    const float share = static_cast<float>(i) / static_cast<float>(count);
    points.push_back({{4 * share - 2, 0, static_cast<float>(i % 50) / 25}, 0.2F * share, 200});
  }
  return {{}, std::make_shared<const std::vector<DenseReport::CloudPoint>>(std::move(points))};
}

/// Follows the toy's circle, and coasts from frame 40 to 59. Its IMU-only path runs away.
class ToyFusion : public Estimator {
 public:
  explicit ToyFusion(ParameterValues values) : values_(std::move(values)) {
    dense_.clouds.add(wall_of(5000));
  }

  std::unique_ptr<Estimator> clone() const override { return std::make_unique<ToyFusion>(*this); }
  void configure(const ParameterValues& values) override { values_ = values; }
  std::size_t bytes() const override { return sizeof(*this); }

  FrameReport step(const Frame& frame) override {
    const Se3 pose = toy_true_pose(frame.index);
    const bool coasting = frame.index >= 40 && frame.index < 60;
    FrameReport report{.state = coasting ? TrackingState::coasting : TrackingState::tracking,
                       .pose = PoseEstimate{pose},
                       .series = {{&kScale, 6}, {&kPrior, 0.05}, {&kPosterior, 0.01}}};
    inertial_.push((pose.translation + Vec3(square(0.2 * frame.index), 0, 0)).cast<float>());
    visual_.push(coasting ? Vec3f::Constant(NAN) : Vec3f(1.1F * pose.translation.cast<float>()));
    report.parts.add(FusionReport{
        {{"IMU only", inertial_}, {"vision only", visual_}},
        {layer("position", "m", "toy.position"), layer("attitude", "deg", "toy.attitude")}});
    dense_.spacing = 8;
    dense_.samples = {{{100, 100}, 0.1F, 0.05F, -20}, {{400, 300}, 2, 0.001F, 20}};
    if (std::get<bool>(values_.at("toy.dense"))) report.parts.add(dense_);
    return report;
  }

 private:
  FusionReport::Layer layer(std::string_view name, std::string_view unit,
                            std::string_view key) const {
    return {.name = name,
            .unit = unit,
            .psi = std::get<double>(values_.find(key)->second),
            .psi_key = key,
            .prior_series = {&kPrior, &kPrior, &kPrior},
            .posterior_series = {&kPosterior, &kPosterior, &kPosterior},
            .gains = Vec3f(0.2F, 0.4F, 0.6F),
            .gain_curve = {{0, 0}, {1, 1}}};
  }

  ParameterValues values_;
  SharedList<Vec3f> inertial_;
  SharedList<Vec3f> visual_;
  DenseReport dense_;
};

const EstimatorInfo kToyFusion{
    .name = "toy",
    .parameters = {{.key = "toy.position", .label = "Position", .max = 10, .default_value = 0.2},
                   {.key = "toy.attitude", .label = "Attitude", .max = 10, .default_value = 2.0},
                   {.key = "toy.dense", .label = "Dense", .default_value = true}},
    .make = [](const EstimatorSetup& setup) { return std::make_unique<ToyFusion>(setup.values); }};

class Unseen : public Recording {
 public:
  using Recording::Recording;

  bool has_images() const override { return false; }
  cv::Mat image(int /*frame*/, int /*camera*/) const override { return {}; }
};

class Fusion : public Window {
 protected:
  void open_toy(bool with_camera = true) {
    const InputSpec input{flight()};
    const auto dataset = std::make_shared<Dataset>(*open_input(input));
    dataset->truth = {};
    if (!with_camera) dataset->recording = std::make_shared<Unseen>(dataset->recording->streams());
    window.show_opened({{input, {default_run(kToyFusion)}, 150}, dataset});
    finish();
  }

  TimePlot& plot() { return find<TimePlot>("time plot", &find<PlotPanel>()); }
};

TEST(DenseCloud, IsThinnedOutAndMadeOnlyWhenItChanges) {
  SharedTable<DenseReport::Cloud> clouds;
  clouds.add(wall_of(150'000));
  DenseCloud cloud;
  EXPECT_TRUE(cloud.update(clouds, {}, 1));
  EXPECT_EQ(cloud.mesh().size(), DenseCloud::kMostPoints);
  EXPECT_GT(cloud.mesh().back().place.x(), 1.99);
  EXPECT_FALSE(cloud.update(clouds, {}, 1));
  EXPECT_TRUE(cloud.update(clouds, {}, 0.02F));
  EXPECT_NEAR(static_cast<double>(cloud.mesh().size()), 15'000, 2);
  clouds.edit(0).world_from_camera.scale = 2;
  EXPECT_TRUE(cloud.update(clouds, {}, 0.02F));
  EXPECT_EQ(cloud.mesh().front().place.x(), -4);
  EXPECT_TRUE(cloud.update({}, {}, 0.02F));
  EXPECT_TRUE(cloud.mesh().empty());
}

TEST_F(Fusion, TheCameraShowsOneValueOfThePixelsAtATime) {
  open_toy();
  auto& camera = find<CameraView>();
  const auto color_of = [&](QPoint pixel) {
    return picture_of(camera).pixel(camera.view_from_image().map(pixel));
  };
  ASSERT_TRUE(eventually([&] { return camera.scene().report != nullptr; }));
  EXPECT_EQ(color_of({400, 300}), color_at(ColorScale::rising, 1));
  EXPECT_TRUE(
      camera.tooltip_at(camera.view_from_image().map(QPointF(100, 100))).contains("0.1 ± 0.05"));
  press(Qt::Key_D);
  EXPECT_EQ(camera.scene().depths.title, "σ of inverse depth (1/m)");
  EXPECT_GT(qRed(color_of({100, 100})), qRed(color_of({400, 300})));
  click("Residual");
  EXPECT_EQ(color_of({100, 100}), color_at(ColorScale::about_zero, 0));
  EXPECT_EQ(workspace.session().view.at("camera.pixels"), "Residual");
  click(kDepthSwitch);
  EXPECT_EQ(color_of({100, 100}), color_of({400, 300}));
}

TEST_F(Fusion, TheMapLabelsThePathsAndThresholdsTheCloud) {
  open_toy();
  auto& map = find<MapView>();
  EXPECT_LT(map.camera().distance(), 40);
  ASSERT_EQ(map.words().labels.size(), 3);
  for (const MapLabel& label : map.words().labels)
    EXPECT_TRUE(QRectF(map.rect()).contains(*map.project(label.place))) << label.text.toStdString();
  click("IMU only");
  EXPECT_EQ(map.words().labels.size(), 2);

  const auto greys = [&] {
    return count_pixels(picture_of(map), theme().mode == ThemeMode::dark ? 0xd6d6d6 : 0x969696, 25);
  };
  const int usual = greys();
  find<QSlider>("doubt").setValue(find<QSlider>("doubt").maximum());
  EXPECT_GT(greys(), 2 * usual);
  EXPECT_EQ(workspace.session().view.at("map.doubt"), "100");
  click("Cloud");
  EXPECT_LT(greys(), usual);
}

TEST_F(Fusion, TheDepthControlsGoWithTheDepths) {
  open_toy();
  for (const bool dense : {false, true}) {
    workspace.tune({{"toy.dense", dense}});
    finished_picture(window);
    EXPECT_EQ(find<QSlider>("doubt").isVisible(), dense);
    EXPECT_EQ(find<QAbstractButton>("Residual").isVisible(), dense);
  }
}

TEST_F(Fusion, EachLayersEdgeSetsItsOwnPsi) {
  open_toy();
  press(Qt::Key_2);
  QApplication::processEvents();
  plot().show_all();
  ASSERT_EQ(plot().charts().size(), 6);
  EXPECT_EQ(plot().charts()[4].title, "Attitude y");
  EXPECT_EQ(find<GainView>().points().size(), 3);
  drag(find<QWidget>({}, &plot()), plot().place_of(4, 4, 2).toPoint(),
       plot().place_of(4, 4, 1).toPoint());
  finish();
  EXPECT_NEAR(std::get<double>(run().spec->values.at("toy.attitude")), 1, 0.1);
  EXPECT_EQ(std::get<double>(run().spec->values.at("toy.position")), 0.2);
  press(Qt::Key_S);
  ASSERT_EQ(plot().charts().size(), 1);
  EXPECT_EQ(plot().charts().front().curves.back().value.back(), 6);
}

TEST_F(Fusion, ARangeIsBlackedOutByADragOrFromTheLoop) {
  open_toy();
  auto& timeline = find<TimelineView>();
  EXPECT_EQ(timeline.content().blind, (std::vector<FrameRange>{{40, 59}}));
  const auto at = [&](int index) { return QPoint(qRound(timeline.x_of(index)), 20); };
  QTest::mouseClick(&timeline, Qt::LeftButton, Qt::ControlModifier, at(10));
  EXPECT_TRUE(run().spec->faults.empty());
  QTest::mousePress(&timeline, Qt::LeftButton, Qt::ControlModifier, at(100));
  QTest::mouseMove(&timeline, at(80));
  QTest::mouseRelease(&timeline, Qt::LeftButton, Qt::ControlModifier, at(80));
  EXPECT_EQ(frame(), 150);
  window.player().control(
      [](PlaybackController& playback) { playback.set_loop(FrameRange{10, 20}); });
  command("Black out the loop");
  const std::vector<FaultBand>& bands = timeline.content().faults;
  ASSERT_EQ(bands.size(), 2);
  EXPECT_EQ(bands[0].fault.kind, FaultKind::blackout);
  EXPECT_EQ(bands[0].frames, (FrameRange{80, 100}));
  EXPECT_EQ(bands[1].frames, (FrameRange{10, 20}));
  window.history().undo();
  EXPECT_EQ(run().spec->faults.size(), 1);
}

TEST_F(Fusion, WithoutImagesTheCameraPanelOnlySaysSo) {
  open_toy(false);
  EXPECT_EQ(find<CameraView>().scene().notice, "This recording has no images.");
  EXPECT_FALSE(find<QAbstractButton>("×4").isVisible());
}

}  // namespace
}  // namespace slamscope
