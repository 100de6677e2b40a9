#include "core/io/open_recording.h"
#include "core/model/statistics.h"
#include "core/playback/engine.h"
#include "core/playback/snapshot_evaluation.h"
#include "tests/core/estimators/flights.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

// Through the engine, so that the three filters share the image work.
TEST(Euroc, TheFiltersLeadOpenVinsFromEveryFirstFrame) {
  const auto folder = test_data("euroc-mh05");
  if (!folder) GTEST_SKIP() << "needs SLAMSCOPE_TEST_DATA";
  const auto dataset = std::make_shared<const Dataset>(open_recording(*folder));
  Engine engine(dataset);
  for (const int first : {0, 2, 5, 10, 15, 20}) {
    for (const char* name : {"ekf", "svsf", "asvsf"}) {
      RunSpec spec = default_run(find_estimator(name));
      spec.first_frame = first;
      engine.add_run(spec);
    }
  }
  engine.wait();

  std::map<std::string, std::vector<double>> errors;
  for (const auto& run : engine.runs()) {
    const RunEvaluation evaluation = evaluate_snapshot(*run, *dataset);
    EXPECT_GE(evaluation.coverage, 0.9) << run->spec->name << " from " << run->first_frame;
    errors[run->spec->name].push_back(evaluation.accuracy.value().ate.rmse);
  }
  ASSERT_EQ(errors.size(), 3);
  for (const auto& [name, ates] : errors) {
    EXPECT_LE(median(ates), 0.12) << name;
    EXPECT_LE(std::ranges::max(ates), 0.15) << name;
  }
}

TEST(Euroc, TheEkfFollowsARenderedFlightWithARealImu) {
  const auto folder = test_data("euroc-v102-motion");
  if (!folder) GTEST_SKIP() << "needs SLAMSCOPE_TEST_DATA";
  const Flown flown =
      fly("ekf", simulate(parse_scenario("version: 1\nrecording: euroc-v102-motion\noutput: images",
                                         folder->parent_path() / "scenario.yaml")));
  EXPECT_GE(flown.evaluation.coverage, 0.95);
  EXPECT_LE(flown.ate(), 0.08);
}

struct Figure {
  const char* estimator;
  const char* recording;
  Alignment alignment;
  double final_ate;
  double coverage;
};

class OnRecordings : public testing::TestWithParam<Figure> {};

TEST_P(OnRecordings, TheDefaultsMeetTheFigure) {
  const Figure& figure = GetParam();
  const auto folder = test_data(figure.recording);
  if (!folder) GTEST_SKIP() << "needs SLAMSCOPE_TEST_DATA";
  const auto dataset = std::make_shared<const Dataset>(open_recording(*folder));
  Engine engine(dataset);
  const RunId id = engine.add_run(default_run(find_estimator(figure.estimator)));
  engine.wait();
  const auto run = engine.run(id);
  EXPECT_GE(evaluate_snapshot(*run, *dataset).coverage, figure.coverage);
  const auto pairs = pair_by_time(run->outcome->trajectory, dataset->truth.trajectory);
  EXPECT_LE(measure_accuracy(pairs, figure.alignment).ate.rmse, figure.final_ate);
}

INSTANTIATE_TEST_SUITE_P(
    Real, OnRecordings,
    testing::Values(Figure{"stereo-ekf", "kitti-raw", Alignment::se3, 0.25, 1},
                    Figure{"stereo-ekf", "kitti-odometry", Alignment::sim3, 0.25, 1},
                    Figure{"hybrid", "flight", Alignment::se3, 0.10, 0.95},
                    Figure{"hybrid", "village", Alignment::se3, 5, 0.95},
                    Figure{"hybrid", "euroc-mh05", Alignment::se3, 0.12, 0.9},
                    Figure{"keyframe-ba", "kitchen", Alignment::sim3, 0.06, 0.95},
                    Figure{"keyframe-ba", "euroc-mh05", Alignment::sim3, 0.12, 0.9},
                    Figure{"keyframe-ba", "kitti-raw", Alignment::se3, 0.25, 0.95},
                    Figure{"particle", "flight", Alignment::se3, 1.0, 0.95},
                    Figure{"lsd", "kitchen", Alignment::sim3, 0.10, 0.9},
                    Figure{"lsd", "euroc-mh05", Alignment::sim3, 0.30, 0.9}),
    [](const auto& test) {
      std::string name = std::string(test.param.estimator) + "_on_" + test.param.recording;
      std::ranges::replace(name, '-', '_');
      return name;
    });

}  // namespace
}  // namespace slamscope
