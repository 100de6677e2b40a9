// What users stored with a release opens whole.

#include <gmock/gmock.h>

#include "core/experiments/sweep/sweep.h"
#include "core/io/text/yaml_file.h"
#include "core/playback/lessons/lesson.h"
#include "core/simulation/scenarios/scenario_file.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::ElementsAre;
using testing::Field;

/// Every value of `stored` is in `saved` at the same place. Returns how many there are.
int expect_kept(const YamlNode& stored, const YamlNode& saved) {
  int values = 0;
  if (stored.is_scalar()) {
    EXPECT_EQ(saved.text(), stored.text()) << stored.file() << ':' << stored.line();
    ++values;
  } else if (stored.is_map()) {
    for (const YamlNode& entry : stored.entries())
      values += expect_kept(entry, saved.at(entry.key()));
  } else {
    EXPECT_EQ(saved.items().size(), stored.items().size()) << stored.key();
    for (std::size_t i = 0; i < stored.items().size(); ++i)
      values += expect_kept(stored.items()[i], saved.items().at(i));
  }
  return values;
}

/// The files lie in a folder that can be written to, since paths in them are relative.
class StoredFiles : public testing::Test {
 protected:
  StoredFiles() { std::filesystem::copy(checkout() / "tests/release/561aeab", folder); }

  ScratchFolder scratch;
  const std::filesystem::path& folder = scratch.path();
};

TEST_F(StoredFiles, ASessionKeepsEveryValue) {
  const Session session = load_session(folder / "session.yaml");
  save_session(session, folder / "again.yaml");
  EXPECT_GT(expect_kept(load_yaml(folder / "session.yaml"), load_yaml(folder / "again.yaml")), 490);
  const auto dataset = open_input(session.input);
  for (const RunSpec& run : session.runs) EXPECT_NO_THROW(check_run(run, *dataset)) << run.name;
}

TEST_F(StoredFiles, AScenarioKeepsEveryValue) {
  const std::filesystem::path file = folder / "scenario.yaml";
  EXPECT_GT(
      expect_kept(load_yaml(file), parse_yaml(scenario_yaml(find_scenario(file.string())), file)),
      80);
}

TEST_F(StoredFiles, ASweepKeepsEveryValue) {
  const std::filesystem::path file = folder / "sweep.yaml";
  EXPECT_GT(expect_kept(load_yaml(file), parse_yaml(sweep_yaml(load_sweep(file), file), file)), 15);
}

TEST_F(StoredFiles, ALessonKeepsEveryStep) {
  const Lesson lesson = lesson_for(folder / "lesson.yaml").value();
  EXPECT_EQ(lesson.title, "Every key of a lesson, & <ψ>");
  EXPECT_EQ(lesson.summary, "A step for each thing that a step can do.");
  ASSERT_EQ(lesson.steps.size(), 3);

  const LessonScene& first = lesson.steps[0].scene;
  EXPECT_NO_THROW(check_lesson(lesson, *open_input(first.session.input)));
  EXPECT_EQ(first.session.input.seed, 3U);
  ASSERT_THAT(first.session.runs, ElementsAre(Field(&RunSpec::name, "clean")));
  EXPECT_EQ(first.session.runs[0].values.at("gate.sigma"), ParameterValue(4.0));
  EXPECT_EQ(first.session.frame, 150);
  EXPECT_EQ(first.feature, 7);
  EXPECT_TRUE(first.play);
  EXPECT_EQ(first.panel, "camera");
  EXPECT_EQ(lesson.steps[0].exercise.value().text, "Click a feature.");

  const LessonStep& second = lesson.steps[1];
  EXPECT_EQ(second.title, "Outliers");
  EXPECT_THAT(second.text, testing::HasSubstr("false.\nThe layer"));
  EXPECT_THAT(
      second.scene.session.view,
      testing::IsSupersetOf({testing::Pair("current", "spoilt"), testing::Pair("stage", "gate"),
                             testing::Pair("loop", "20 60"), testing::Pair("plots.tab", "Runs"),
                             testing::Pair("camera.magnify", "4")}));
  const RunSpec& solved = second.exercise.value().solved.value().session.runs.at(1);
  EXPECT_EQ(second.exercise->answer, "The error grows.");
  EXPECT_EQ(solved.values.at("svsf.psi"), ParameterValue(6.0));
  EXPECT_EQ(solved.values.at("gate.enabled"), ParameterValue(false));
  EXPECT_EQ(solved.values.at("image.width"), ParameterValue(320));
  EXPECT_THAT(solved.faults, ElementsAre(Field(&Fault::kind, FaultKind::false_matches)));

  const LessonScene& third = lesson.steps[2].scene;
  EXPECT_EQ(third.session.runs.at(2).estimator->name, "imu");
  EXPECT_THAT(third.session.runs[0].faults,
              ElementsAre(Field(&Fault::from, 2), Field(&Fault::from, 4)));
  EXPECT_EQ(third.parameter, "imu.mu");
}

}  // namespace
}  // namespace slamscope
