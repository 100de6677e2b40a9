#include <gtest/gtest.h>

#include "core/estimators/registry.h"
#include "core/experiments/benchmarks/map_scaling.h"
#include "core/experiments/benchmarks/retuning.h"

namespace slamscope {
namespace {

TEST(TypicalChange, IsOfPsiAndStaysInRange) {
  RunSpec spec = default_run(find_estimator("svsf"));
  const Parameter& psi = find_parameter(spec.estimator->parameters, "svsf.psi");
  for (const double value : {psi.min, 4.0, psi.max}) {
    spec.set(psi.key, value);
    const ParameterChange change = typical_change(spec).value();
    EXPECT_EQ(change.key, psi.key);
    EXPECT_NE(change.value, ParameterValue(value));
    EXPECT_NO_THROW(spec.set(change.key, change.value));
  }
}

TEST(MapScaling, TheMapGrowsWhileTheMeasurementsStayTheSame) {
  constexpr std::array kSizes{100, 200, 100'000};
  const std::vector<MapCost> costs =
      measure_map_costs(growing_map_flight(200), default_run(find_estimator("svsf")), kSizes);
  ASSERT_EQ(costs.size(), 2) << "the last size is out of reach";
  for (std::size_t i = 0; i < costs.size(); ++i) {
    EXPECT_NEAR(costs[i].landmarks, kSizes.at(i), 15);
    EXPECT_NEAR(costs[i].measurements, 45, 10);
  }
}

}  // namespace
}  // namespace slamscope
