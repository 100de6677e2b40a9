#include "core/simulation/scenarios/scenario_file.h"

#include <gmock/gmock.h>

#include "core/model/input_error.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(ScenarioFile, EveryBuiltInReadsAndSurvivesWriting) {
  EXPECT_THAT(built_in_scenarios(), testing::IsSupersetOf({"demo", "features"}));
  for (const std::string& name : built_in_scenarios()) {
    const Scenario scenario = find_scenario(name);
    EXPECT_EQ(scenario.name, name);
    const std::string text = scenario_yaml(scenario);
    EXPECT_EQ(scenario_yaml(parse_scenario(text, "other.yaml")), text);
  }
}

TEST(ScenarioFile, KeysSetTheirFieldsAndTheRestKeepTheirDefaults) {
  const ScratchFolder folder;
  const auto file = folder.write("mine.yaml", R"(version: 1
name: 'a: "b"'
seed: 7
output: images
flight: {shape: spin, rests: [[0, 1], [5, 6.5]]}
cameras:
  - {width: 320, height: 240}
  - {position: [0, -0.11, 0], lens: equidistant}
imu: false
world: {kind: ground, relief: 0.2, copies: 3}
barometer: {rate: 2, noise: 0.5}
attitude: true
)");
  const Scenario read = find_scenario(file.string());
  for (const Scenario& s : {read, parse_scenario(scenario_yaml(read), "copy.yaml")}) {
    EXPECT_EQ(s.name, "a: \"b\"");
    EXPECT_EQ(s.seed, 7U);
    EXPECT_EQ(s.output, CameraOutput::images);
    EXPECT_EQ(s.flight.shape, FlightShape::spin);
    EXPECT_EQ(s.flight.rests.at(1).end, 6.5);
    EXPECT_EQ(s.rig.cameras.at(0).intrinsics.focal_length.x(), 210);
    EXPECT_EQ(s.rig.cameras.at(1).body_from_camera.translation.y(), -0.11);
    EXPECT_EQ(s.rig.cameras.at(1).intrinsics.lens, Lens::equidistant);
    EXPECT_FALSE(s.rig.imu);
    EXPECT_EQ(s.setting, Setting::ground);
    EXPECT_EQ(s.ground.copies, 3);
    EXPECT_EQ(s.barometer_rate, 2);
    EXPECT_EQ(s.rig.barometer.value().sigma, 0.5);
    EXPECT_TRUE(s.rig.attitude);
    EXPECT_FALSE(s.rig.range_finder);
    EXPECT_EQ(s.duration, Scenario{}.duration);
  }
}

TEST(ScenarioFile, MistakesAreRefusedWithFileLineAndCause) {
  const std::vector<std::pair<std::string, std::string>> mistakes{
      {"duraton: 3", "'duration'"},
      {"duration: -3", "3600"},
      {"duration: soon", "soon"},
      {"flight: {sped: 1}", "'speed'"},
      {"flight: {shape: square}", "circle, eight"},
      {"flight: {rests: [[3, 1]]}", "[begin, end]"},
      {"flight: {rests: [[0, 5], [4, 8]]}", "2 s after"},
      {"cameras: []", "one camera or two"},
      {"cameras: [{focal_length: [400]}]", "2 numbers"},
      {"cameras: [{orientation: [0, 0, 0, 0]}]", "unit quaternion"},
      {"imu: {rate: 0}", "rate"},
      {"barometer: {nose: 1}", "'noise'"},
      {"flight: {shape: block}", "at least 40 m"},
      {"world: {kind: street}", "shape: block"},
      {"world: {kind: ground, relief: 1}", "half the flight's height"}};
  for (const auto& [line, cause] : mistakes) {
    const std::string text = "version: 1\n" + line;
    EXPECT_THAT([&] { parse_scenario(text, "bad.yaml"); },
                ThrowsMessage<InputError>(AllOf(HasSubstr("bad.yaml:2"), HasSubstr(cause))));
  }
  for (const char* text : {"seed: 1", "wind: 3\nversion: 2"}) {
    EXPECT_THAT([&] { parse_scenario(text, "bad.yaml"); },
                ThrowsMessage<InputError>(HasSubstr("version")));
  }
  EXPECT_THAT([] { find_scenario("dem"); }, ThrowsMessage<InputError>(HasSubstr("demo")));
}

}  // namespace
}  // namespace slamscope
