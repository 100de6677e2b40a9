#include "core/io/open_recording.h"
#include "core/model/statistics.h"
#include "core/playback/engine.h"
#include "core/playback/snapshot_evaluation.h"
#include "tests/core/estimators/flights.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

// Through the engine, so that the three filters share the image work.
TEST(Euroc, TheFiltersMeetThePapersFigureFromEveryFirstFrame) {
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
    EXPECT_LE(median(ates), 0.186) << name;
    EXPECT_LE(std::ranges::max(ates), 0.45) << name;
  }
}

}  // namespace
}  // namespace slamscope
