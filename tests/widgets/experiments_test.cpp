#include <QComboBox>
#include <QLabel>
#include <QLineEdit>
#include <QSpinBox>

#include "tests/widgets/window_fixture.h"
#include "widgets/experiments/experiment_view.h"
#include "widgets/experiments/sweep_plot.h"
#include "widgets/plots/time_plot.h"

namespace slamscope {
namespace {

TEST_F(Window, ASweepFillsInAndAClickOpensItsRun) {
  open({.input = flight(), .estimators = {"svsf"}});
  press(Qt::Key_E);
  auto& view = find<ExperimentView>("sweep");
  ASSERT_TRUE(view.isVisible());
  find<QLineEdit>("Across to").setText("1e9");
  click("start", &view);
  EXPECT_TRUE(find<QLabel>("status", &view).text().contains("0.01 to 1000"));

  find<QLineEdit>("Across to").setText("10,0");
  find<QSpinBox>("Across steps").setValue(3);
  find<QSpinBox>("Up steps").setValue(2);
  click("start", &view);
  auto& plot = find<SweepPlot>();
  ASSERT_EQ(plot.scores().size(), 6);
  EXPECT_EQ(plot.scores()[4].finished, 0);
  const QImage empty = picture_of(plot);
  ASSERT_TRUE(eventually([&] { return !view.running(); }));
  const QPoint cell = plot.area_of(4).topLeft().toPoint() + QPoint(5, 5);
  EXPECT_NE(picture_of(plot).pixel(cell), empty.pixel(cell));

  QTest::mouseClick(&plot, Qt::LeftButton, {}, cell);
  finish();
  EXPECT_EQ(run().spec->values.at("svsf.psi"), ParameterValue(10.0));
  EXPECT_EQ(run().spec->values.at("svsf.gamma"), ParameterValue(0.0));
  EXPECT_EQ(workspace.current_run()->evaluation->accuracy->ate.rmse,
            plot.scores()[4].median->value);
  QTest::mouseClick(&plot, Qt::LeftButton, {}, plot.area_of(1).center().toPoint());
  EXPECT_EQ(workspace.states().size(), 2) << "the second click replaces the run of the first";
  EXPECT_EQ(run().spec->values.at("svsf.gamma"), ParameterValue(1.0));

  find<QComboBox>("Up").setCurrentIndex(0);
  find<QSpinBox>("seeds").setValue(3);
  click("start", &view);
  ASSERT_TRUE(eventually([&] { return !view.running(); }));
  ASSERT_EQ(plot.scores().size(), 3);
  EXPECT_LT(plot.scores()[0].median->low, plot.scores()[0].median->high);

  click("start", &view);
  window.document().belongs_in({}, true);
  open({.input = flight("measurements", 3), .estimators = {"imu"}});
  EXPECT_FALSE(view.running());
  EXPECT_TRUE(plot.scores().empty());
}

TEST_F(Window, MonteCarloDrawsMeanNeesInsideBoundsThatNarrow) {
  open({.input = flight(), .estimators = {"ekf", "imu"}});
  press(Qt::Key_E);
  click("Monte Carlo");
  auto& view = find<ExperimentView>("monte carlo");
  find<QSpinBox>("trials").setValue(5);
  click("start", &view);
  const auto& charts = find<TimePlot>({}, &view).charts();
  const Bounds expected = chi_square_bounds(3, 5);
  ASSERT_TRUE(eventually([&] {
    const Curve& bounds = charts.front().curves.back();
    return !view.running() && !bounds.value.empty() && bounds.value.back() == expected.high;
  }));
  EXPECT_EQ(charts.front().curves.size(), 3);
  EXPECT_GT(charts.front().curves.front().value.back(), 0);
  EXPECT_TRUE(find<QLabel>("status", &view).text().contains("ekf: 5 trials"));
}

}  // namespace
}  // namespace slamscope
