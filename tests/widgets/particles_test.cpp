#include <numeric>

#include "tests/widgets/window_fixture.h"
#include "widgets/camera/camera_panel.h"
#include "widgets/camera/camera_view.h"
#include "widgets/map/map_panel.h"
#include "widgets/map/map_view.h"
#include "widgets/particles/cloud_view.h"
#include "widgets/particles/weight_histogram.h"
#include "widgets/plots/plot_panel.h"
#include "widgets/plots/time_plot.h"

namespace slamscope {
namespace {

/// Each particle is a copy of its parent, and then moves to x = `frame` and y = its own index.
ParticleReport next_generation(const ParticleReport& parents, const std::vector<int>& from,
                               int frame) {
  ParticleReport cloud;
  for (const int parent : from) {
    ParticleReport::Particle particle = parents.particles.at(static_cast<std::size_t>(parent));
    const auto index = static_cast<float>(cloud.particles.size());
    particle.corrected = {static_cast<float>(frame), index, 0};
    particle.weight = 1 + index;
    particle.trail.push(particle.corrected);
    cloud.particles.push_back(particle);
  }
  return cloud;
}

const ParticleReport kSeed{.particles = {{}}};

TEST(ParticleLines, AStretchThatTrailsShareComesOnce) {
  ParticleReport cloud = kSeed;
  for (int frame = 0; frame < 5; ++frame) cloud = next_generation(cloud, {0}, frame);
  cloud = next_generation(cloud, {0, 0, 0}, 5);
  EXPECT_EQ(ancestry_of(cloud).steps.size(), 4 + 3);
  cloud.particles[1].offspring = 0;
  EXPECT_EQ(ancestry_of(cloud).trails, 2);
}

TEST(ParticleLines, ALargeCloudShowsTheWholeTrailsOfItsHeaviest) {
  ParticleReport cloud = kSeed;
  for (int frame = 0; frame < 5000; ++frame) cloud = next_generation(cloud, {0}, frame);
  const Ancestry ancestry = ancestry_of(next_generation(cloud, std::vector(10'000, 0), 5000));
  EXPECT_LT(ancestry.steps.size(), 4000);
  EXPECT_GT(ancestry.trails, 2000);
  EXPECT_EQ(ancestry.steps.front().to.y(), 9999);
  EXPECT_TRUE(std::ranges::any_of(ancestry.steps,
                                  [](const TrailStep& step) { return step.from.x() == 0; }));
}

TEST(ParticleLines, ASelectionFollowsItsLineThroughResampling) {
  const ParticleReport parents = next_generation(kSeed, {0, 0, 0}, 0);
  const ParticleReport children = next_generation(parents, {2, 2, 1}, 1);
  EXPECT_EQ(find_on_line(children, line_of(parents, 2).get()), 1);
  EXPECT_EQ(find_on_line(children, line_of(parents, 0).get()), std::nullopt);
  EXPECT_EQ(find_on_line(parents, line_of(children, 2).get()), 1);
  EXPECT_EQ(find_on_line(children, line_of(children, 0).get()), 0);
}

TEST(ParticleLook, WeightsAreMeasuredInEvenShares) {
  EXPECT_EQ(weight_level(0.01, 100), kWeightLevels / 2);
  EXPECT_EQ(weight_level(0.04, 100), kWeightLevels / 2 + 4);
  EXPECT_EQ(weight_level(1, 100), kWeightLevels - 1);
  EXPECT_EQ(weight_level(0, 100), 0);
  EXPECT_EQ(weight_level(NAN, 100), 0);
}

class Particles : public Window {
 protected:
  void open_flight() {
    const auto file = scratch.write("down.yaml",
                                    "version: 1\nduration: 6\noutput: measurements\nflight:\n  "
                                    "shape: eight\n  rests: [[0, 2]]\n");
    open({.input = "sim:" + file.string(), .estimators = {"particle"}}, 100);
    command("Particles");
    ASSERT_TRUE(eventually([&] { return view().isVisible(); }));
  }

  CloudView& view() { return find<CloudView>(); }
  std::shared_ptr<const ParticleReport> cloud() {
    return workspace.engine().report(run().id, frame())->parts.find<ParticleReport>();
  }
  int in_histogram() {
    const auto& counts = find<WeightHistogram>().counts();
    return std::accumulate(counts.begin(), counts.end(), 0);
  }
};

TEST_F(Particles, TheTabFitsTheCloudAndFollowsTheCount) {
  open_flight();
  EXPECT_EQ(in_histogram(), std::ssize(cloud()->particles));
  QPolygonF places;
  for (std::size_t i = 0; i < cloud()->particles.size(); ++i) {
    places << view().place_of(CloudView::predicted, i)
           << view().place_of(CloudView::corrected, i) - QPointF(view().width() / 3.0, 0);
  }
  EXPECT_TRUE(QRectF(view().rect()).contains(places.boundingRect()));
  EXPECT_GT(std::max(places.boundingRect().width(), places.boundingRect().height()), 40);
  EXPECT_EQ(find<TimePlot>("time plot", &find<PlotPanel>()).charts().size(), 2);

  const auto switches = [&](QWidget& shown, const QWidget& panel, const char* label) {
    const QImage before = picture_of(shown);
    click(label, &panel);
    EXPECT_NE(picture_of(shown), before) << label;
  };
  for (const char* label : {"Ancestry", "Particles"}) {
    switches(view(), find<PlotPanel>(), label);
    switches(find<MapView>(), find<MapPanel>(), label);
  }
  switches(find<CameraView>(), find<CameraPanel>(), "Frame matches");

  workspace.tune({{"particle.count", 7}});
  EXPECT_TRUE(eventually([&] { return in_histogram() == 7; }));
}

TEST_F(Particles, AClickShowsAParticlesOwnMapBesideTheInspector) {
  open_flight();
  command("Inspect the state");
  const QPointF place = view().place_of(CloudView::corrected, 3);
  QTest::mouseClick(&view(), Qt::LeftButton, {}, place.toPoint());
  ASSERT_TRUE(view().selected());
  EXPECT_LT(QLineF(view().place_of(CloudView::corrected, *view().selected()), place).length(), 2);
  const auto names_the_selected = [&] {
    return find<MapView>().words().notice == QString("The map of particle %1 at frame %2")
                                                 .arg(view().selected().value())
                                                 .arg(frame());
  };
  EXPECT_TRUE(eventually(names_the_selected));
  workspace.selection().set_frame(70);
  EXPECT_TRUE(eventually(names_the_selected));
  press(Qt::Key_Escape);
  EXPECT_EQ(find<MapView>().words().notice, "");
}

}  // namespace
}  // namespace slamscope
