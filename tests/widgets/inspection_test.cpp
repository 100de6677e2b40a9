#include <QLabel>
#include <QTabBar>

#include "tests/widgets/window_fixture.h"
#include "widgets/boundary/gain_view.h"
#include "widgets/camera/camera_view.h"
#include "widgets/controls/legend.h"
#include "widgets/inspector/correlation.h"
#include "widgets/inspector/covariance_view.h"
#include "widgets/inspector/feature_view.h"
#include "widgets/inspector/state_table.h"
#include "widgets/plots/chart_scale.h"
#include "widgets/plots/plot_panel.h"
#include "widgets/plots/time_plot.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr int kFrame = 100;

const Curve& curve_of(const Chart& chart, const QString& label) {
  const auto found = std::ranges::find(chart.curves, label, &Curve::label);
  if (found == chart.curves.end()) throw std::runtime_error("no curve " + label.toStdString());
  return *found;
}

class Inspection : public Window {
 protected:
  void open_runs(const std::vector<std::string>& estimators) {
    open({.input = flight(), .estimators = estimators}, kFrame);
  }

  std::shared_ptr<const FrameReport> report(int at = kFrame) {
    return workspace.engine().report(run().id, at);
  }

  /// Clicks an accepted feature in the camera view.
  FeatureReport pick_feature() {
    const auto& features = report()->features;
    const FeatureReport feature =
        *std::ranges::find(features, Verdict::accepted, &FeatureReport::verdict);
    auto& camera = find<CameraView>();
    const QPointF pixel(feature.measured->x(), feature.measured->y());
    QTest::mouseClick(&camera, Qt::LeftButton, {}, camera.view_from_image().map(pixel).toPoint());
    EXPECT_EQ(workspace.selection().feature(), feature.id);
    return feature;
  }

  TimePlot& plot() { return find<TimePlot>("time plot", &find<PlotPanel>()); }
  QWidget& surface() { return find<QWidget>({}, &plot()); }
  double now() const { return workspace.seconds_at_frame(frame()); }
  double psi_at(int at) const { return std::get<double>(run().spec->values_at(at).at("svsf.psi")); }

  void show_layer() {
    press(Qt::Key_2);
    QApplication::processEvents();
    plot().show_span(plot().shown_span());
  }

  void drag_edge(double from, double to) {
    drag(surface(), plot().place_of(0, 6, from).toPoint(), plot().place_of(0, 6, to).toPoint());
    finish();
  }
};

TEST_F(Inspection, DraggingTheEdgeSetsPsiAsOneStepWithAGhost) {
  open_runs({"svsf"});
  show_layer();
  const double before = psi_at(0);
  const Vec3 end = run().frames.back()->pose->world_from_body.translation;
  QMouseEvent hover(QEvent::MouseMove, plot().place_of(0, 6, -before), QPointF(), Qt::NoButton,
                    Qt::NoButton, Qt::NoModifier);
  QApplication::sendEvent(&surface(), &hover);
  EXPECT_EQ(surface().cursor().shape(), Qt::SizeVerCursor);

  drag_edge(-before, -before / 2);
  EXPECT_NEAR(psi_at(0), before / 2, 0.06 * before);
  EXPECT_EQ(frame(), kFrame);
  EXPECT_NE(run().frames.back()->pose->world_from_body.translation, end);
  EXPECT_EQ(std::get<double>(run().ghost->spec->values.at("svsf.psi")), before);
  EXPECT_EQ(value_at(curve_of(plot().charts()[0], "ψ"), 6), report()->switching->psi);

  press(Qt::Key_Z, Qt::ControlModifier);
  finish();
  EXPECT_EQ(run().frames.back()->pose->world_from_body.translation, end);
  EXPECT_FALSE(window.history().can_undo());
}

TEST_F(Inspection, AnEdgeDraggedFromHereMakesAStepInTheBand) {
  open_runs({"svsf"});
  show_layer();
  const double before = psi_at(0);
  click("from here");
  drag_edge(before, before / 2);
  EXPECT_EQ(psi_at(kFrame - 1), before);
  EXPECT_LT(psi_at(kFrame), 0.6 * before);
  for (const int at : {kFrame - 1, kFrame}) {
    EXPECT_EQ(value_at(curve_of(plot().charts()[2], "ψ"), workspace.seconds_at_frame(at)),
              report(at)->switching->psi);
  }
}

TEST_F(Inspection, TheLayerTabShowsTheFirstRunThatHasOneOrStaysAway) {
  open_runs({"ekf", "svsf"});
  show_layer();
  const RunId svsf = workspace.runs().back().id();
  const auto psi = [&] { return workspace.engine().run(svsf)->spec->values.at("svsf.psi"); };
  const double before = std::get<double>(psi());
  drag_edge(before, before / 2);
  EXPECT_LT(std::get<double>(psi()), 0.6 * before);
  EXPECT_EQ(run().id, svsf);
  workspace.set_visible(svsf, false);
  EXPECT_FALSE(find<QTabBar>({}, &find<PlotPanel>()).isTabVisible(1));
  EXPECT_FALSE(find<GainView>().isVisible());
}

TEST_F(Inspection, TheLayerTabFollowsTheSelectedFeatureWithoutComputing) {
  open_runs({"asvsf"});
  const std::int64_t stepped = workspace.engine().counters().frames_stepped;
  show_layer();
  const FeatureReport feature = pick_feature();
  for (const int axis : {0, 1}) {
    const Chart& chart = plot().charts()[axis == 0 ? 0 : 2];
    EXPECT_EQ(value_at(curve_of(chart, "prior"), now()),
              (*feature.measured - *feature.predicted)[axis]);
    EXPECT_EQ(value_at(curve_of(chart, "posterior"), now()), (*feature.posterior_error)[axis]);
    EXPECT_EQ(value_at(curve_of(chart, "layer"), now()), (*feature.boundary_layer)[axis]);
  }
  EXPECT_TRUE(std::ranges::any_of(
      plot().marks(), [&](TimeSpan life) { return life.begin <= now() && now() <= life.end; }));
  EXPECT_LT(plot().shown_span().length(), 7.9);
  press(Qt::Key_Escape);
  EXPECT_TRUE(plot().marks().empty());
  EXPECT_GT(plot().shown_span().length(), 7.9);
  workspace.engine().wait();
  EXPECT_EQ(workspace.engine().counters().frames_stepped, stepped);
}

TEST_F(Inspection, TheGainCurveHoldsThisFramesErrorsAndItsEdgeSetsPsi) {
  open_runs({"svsf"});
  show_layer();
  auto& gain = find<GainView>();
  ASSERT_EQ(std::ssize(gain.points()), 2 * run().digest(kFrame)->count(Verdict::accepted));
  const GainView::Point point = std::ranges::min(gain.points(), {}, &GainView::Point::gain);
  QTest::mouseClick(&gain, Qt::LeftButton, {}, gain.place_of(point.error, point.gain).toPoint());
  EXPECT_TRUE(workspace.selection().feature());

  const double before = psi_at(0);
  drag(gain, gain.place_of(before, 0.1).toPoint(), gain.place_of(before / 4, 0.1).toPoint());
  finish();
  EXPECT_NEAR(psi_at(0), before / 4, 0.06 * before);
  const auto outside = std::ranges::count(gain.points(), true, &GainView::Point::outside);
  EXPECT_GT(outside, 0);
  EXPECT_DOUBLE_EQ(static_cast<double>(outside) / static_cast<double>(gain.points().size()),
                   report()->switching->outside_share);
}

TEST_F(Inspection, TheFeatureTabTellsWhatTheReportsSay) {
  open_runs({"ekf"});
  const FeatureReport feature = pick_feature();
  const auto& view = find<FeatureView>();
  const std::vector<Chart>& charts = find<TimePlot>({}, &view).charts();
  ASSERT_EQ(charts.size(), 4);
  EXPECT_EQ(value_at(curve_of(charts[0], "accepted"), now()), 1);
  EXPECT_EQ(value_at(curve_of(charts[1], "gate"), now()), report()->gate_sigma);
  EXPECT_FLOAT_EQ(*value_at(curve_of(charts[1], "v"), now()),
                  (*feature.measured - *feature.predicted).y() /
                      std::sqrt(feature.innovation_covariance(1, 1)));
  EXPECT_EQ(value_at(charts[2].curves.back(), now()), feature.inverse_depth);
  EXPECT_TRUE(
      find<QLabel>("counters", &view)
          .text()
          .contains(QString("%1 of %2").arg(feature.times_measured).arg(feature.times_predicted)));

  for (int at = 0; at <= run().last_frame; ++at) {
    for (const FeatureReport& refused : report(at)->features) {
      if (refused.reason.empty()) continue;
      workspace.selection().set_frame(at);
      workspace.selection().set_feature(refused.id);
      EXPECT_TRUE(find<QLabel>("story", &view).toolTip().contains(to_qt(refused.reason)));
      return;
    }
  }
  FAIL() << "no feature was ever refused";
}

TEST_F(Inspection, TheCameraMagnifiesForTheLayerTabUntilTheUserChooses) {
  open_runs({"svsf"});
  const auto factor = [&] { return find<CameraView>().scene().magnification; };
  EXPECT_EQ(factor(), 1);
  show_layer();
  EXPECT_EQ(factor(), 4);
  press(Qt::Key_1);
  EXPECT_EQ(factor(), 1);
  click("×10");
  show_layer();
  EXPECT_EQ(factor(), 10);

  const Session session = workspace.session();
  press(Qt::Key_X);
  EXPECT_EQ(factor(), 1);
  window.show_opened({session, open_input(session.input)});
  EXPECT_EQ(factor(), 10);
}

TEST_F(Inspection, TheStateIsOnlyComputedWhileShownAndItsRowsSelect) {
  open_runs({"ekf"});
  const auto stepped = [&] {
    workspace.engine().wait();
    return workspace.engine().counters().frames_stepped;
  };
  const std::int64_t at_first = stepped();
  press(Qt::Key_Right);
  EXPECT_EQ(stepped(), at_first);

  press(Qt::Key_S, Qt::ShiftModifier);
  auto& table = find<StateTable>();
  ASSERT_TRUE(eventually([&] { return table.isVisible(); }));
  const auto state = workspace.engine().inspect(run().id, frame());
  ASSERT_TRUE(state);
  const QAbstractItemModel& model = *table.model();
  ASSERT_EQ(model.rowCount(), state->covariance.rows());
  const int last = model.rowCount() - 1;
  const FeatureId id = *state->blocks.back().landmark;
  const auto features = report(frame())->features;
  const FeatureReport& feature = *std::ranges::find(features, id, &FeatureReport::id);
  EXPECT_EQ(model.index(last, 0).data(), QString("landmark %1 ρ").arg(id));
  EXPECT_NEAR(model.index(last, 1).data().toDouble(), feature.inverse_depth, 1e-4);
  EXPECT_NEAR(model.index(last, 2).data().toDouble() / feature.inverse_depth_sigma, 1, 0.01);
  table.scrollToBottom();
  QTest::mouseClick(table.viewport(), Qt::LeftButton, {},
                    table.visualRect(model.index(last, 0)).center());
  EXPECT_EQ(find<CameraView>().scene().selected, id);

  press(Qt::Key_F, Qt::ShiftModifier);
  const std::int64_t when_hidden = stepped();
  press(Qt::Key_End);
  QTest::qWait(300);
  EXPECT_EQ(stepped(), when_hidden);
}

TEST_F(Inspection, TheCovarianceIsReadZoomedAndClicked) {
  open_runs({"ekf"});
  press(Qt::Key_C, Qt::ShiftModifier);
  auto& view = find<CovarianceView>();
  ASSERT_TRUE(eventually([&] { return view.isVisible(); }));
  const auto state = workspace.engine().inspect(run().id, frame());
  const MatX& p = state->covariance;
  const auto last = static_cast<int>(p.rows()) - 1;
  const auto place = [&] { return view.view_from_matrix().map(QPointF(last - 0.5, last + 0.5)); };
  turn_wheel(view, place(), 8);
  EXPECT_GT(view.view_from_matrix().m11(), 3);
  const double expected = p(last, last - 1) / std::sqrt(p(last, last) * p(last - 1, last - 1));
  EXPECT_TRUE(view.read_out_at(place()).endsWith(fixed(expected, 3)));
  const int pink = count_pixels(picture_of(view), theme().highlight);
  QTest::mouseClick(&view, Qt::LeftButton, {}, place().toPoint());
  EXPECT_EQ(workspace.selection().feature(), state->blocks.back().landmark);
  EXPECT_GT(count_pixels(picture_of(view), theme().highlight), pink + 100);
}

TEST(Correlations, CellsWithoutOneAreMarked) {
  StateView state{{{"block", {"a", "b", "c", "d"}, {"", "", "", ""}, {0, 0, 0, 0}}},
                  Eigen::Vector4d(4, 1, 0, NAN).asDiagonal()};
  state.covariance(0, 1) = state.covariance(1, 0) = -1;
  CovarianceView view;
  view.resize(400, 240);
  view.show_state(std::make_shared<StateView>(state), {});
  const QImage picture = picture_of(view);
  const auto color = [&](int row) {
    return picture.pixel(view.view_from_matrix().map(QPointF(0.5, row + 0.5)).toPoint());
  };
  EXPECT_EQ(color(0), color_of({.value = 1}));
  EXPECT_EQ(color(1), color_of({.value = -0.5}));
  EXPECT_EQ(color(2), theme().muted.rgb());
  EXPECT_EQ(color(3), theme().highlight.rgb());
}

TEST(Overlay, TheLayerIsABoxAboutThePredictionAndIsMagnifiedAboutTheMeasurement) {
  const Legend switches;
  CameraView view(switches);
  view.resize(200, 200);
  const FrameReport report{.features = {{.predicted = Vec2f(105, 100),
                                         .measured = Vec2f(100, 100),
                                         .innovation_covariance = Mat2f::Identity(),
                                         .boundary_layer = Vec2f(15, 10)}}};
  for (const int factor : {1, 4}) {
    view.set_scene({.size = {200, 200},
                    .report = std::make_shared<FrameReport>(report),
                    .selected = 0,
                    .magnification = factor});
    const QRect corner(99 + 20 * factor, 99 - 10 * factor, 3, 3);
    EXPECT_GT(count_pixels(picture_of(view).copy(corner), theme().run(0), 30), 0) << factor;
  }
}

TEST(ChartScale, ADivergedRunDoesNotFlattenTheLeadingOne) {
  const Curve good{.leading = true, .time = {0, 1}, .value = {0, 1}};
  const auto top_with = [&](double other) {
    return value_range({.curves = {good, {.time = {0, 1}, .value = {0, other}}}}, {0, 1}).second;
  };
  EXPECT_GT(top_with(5), 5);
  EXPECT_LT(top_with(1e4), 10);
}

}  // namespace
}  // namespace slamscope
