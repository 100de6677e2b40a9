#include <gmock/gmock.h>

#include "core/playback/lessons/lesson.h"
#include "core/playback/lessons/lesson_catalogue.h"
#include "core/playback/requests/run_request.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::ElementsAre;
using testing::Field;
using testing::HasSubstr;

/// The steps begin on line 9.
constexpr const char* kHead = R"(version: 1
input: {source: "sim:features"}
runs:
  - {name: a, estimator: ekf}
  - {name: b, estimator: svsf}
lesson:
  title: A & <b>B</b>
  steps:
)";

class LessonFile : public testing::Test {
 protected:
  std::string write(const std::string& steps) const {
    return scratch.write("lesson.yaml", kHead + steps);
  }
  Lesson read(const std::string& steps) const { return lesson_for(write(steps)).value(); }

  ScratchFolder scratch;
};

TEST_F(LessonFile, StepsBuildOnEachOtherButNotOnExercises) {
  const Lesson lesson = read(R"(
  - {text: one, show: [b], frame: 7, feature: 3, play: true, point_at: {plots: Runs},
     try: {text: do, set: {b: {svsf.psi: 9}}, faults: {b: ["blackout@1:2"]}}}
  - {text: two, add: [{name: c, estimator: imu}], set: {b: {svsf.gamma: 0.1}}, try: think}
)");
  EXPECT_EQ(lesson.title, "A & <b>B</b>");
  const LessonScene& first = lesson.steps.at(0).scene;
  EXPECT_THAT(first.session.runs, ElementsAre(Field(&RunSpec::name, "b")));
  EXPECT_EQ(first.session.view.at("colour.b"), "1");
  EXPECT_EQ(first.parameter, "svsf.psi");

  const LessonScene& solved = *lesson.steps[0].exercise->solved;
  EXPECT_EQ(solved.session.runs.at(0).values.at("svsf.psi"), ParameterValue(9.0));
  EXPECT_EQ(solved.session.runs[0].faults.size(), 1);
  EXPECT_EQ(solved.feature, 3);

  const LessonScene& second = lesson.steps.at(1).scene;
  RunSpec expected = first.session.runs[0];
  expected.set("svsf.gamma", 0.1);
  EXPECT_THAT(second.session.runs, ElementsAre(expected, Field(&RunSpec::name, "c")));
  EXPECT_EQ(second.session.frame, 7);
  EXPECT_EQ(second.session.view.at("plots.tab"), "Runs");
  EXPECT_EQ(second.session.view.at("current"), "c");
  EXPECT_FALSE(second.feature || second.play || !second.panel.empty());
  EXPECT_FALSE(lesson.steps[1].exercise->solved);
}

TEST_F(LessonFile, MistakesAreRefusedWithTheirLine) {
  const auto dataset = open_input({.source = "sim:features"});
  for (const auto& [step, cause] : std::initializer_list<std::pair<std::string, const char*>>{
           {"{title: t}", "\"text\" is missing"},
           {"{text: ' '}", "expected some words"},
           {"{text: t, run: ls}", "unknown key"},
           {"{text: t, show: [c]}", "no run is called"},
           {"{text: t, show: []}", "no run is on show"},
           {"{text: t, show: [a], current: b}", "not shown"},
           {"{text: t, add: [{name: a, estimator: imu}]}", "two runs are called"},
           {"{text: t, set: {a: {gate.sigma: -1}}}", "0.5 to 100"},
           {"{text: t, point_at: sky}", "choose from camera"},
           {"{text: t, point_at: {parameters: gate.sgima}}", "gate.sigma"},
           {"{text: t, frame: 600}", "frames 0 to 599"},
           {"{text: t, try: {text: t, add: [{estimator: stereo-ekf}]}}", "2 cameras"}}) {
    const std::string message =
        refusal_of([&, &step = step] { check_lesson(read("  - " + step + "\n"), *dataset); });
    EXPECT_THAT(message, HasSubstr("lesson.yaml:9: ")) << step;
    EXPECT_THAT(message, HasSubstr(cause));
  }
  EXPECT_THAT(refusal_of([&] { read(""); }), HasSubstr("from 1 to 200 steps"));
  EXPECT_THAT(refusal_of([] { lesson_for("lesson:none"); }), HasSubstr("lesson:flying-blind"));
}

TEST_F(LessonFile, IsASessionToTheCommandLine) {
  const Session session = requested_session({.input = write("  - {text: t, show: [a]}\n")});
  EXPECT_EQ(session.runs.size(), 2);
}

TEST_F(LessonFile, AFolderListsItsLessonsAndBrokenFiles) {
  write("  - text: t\n");
  const auto plain = scratch.write("plain.yaml", "version: 1\ninput: {source: 'sim:demo'}\n");
  scratch.write("broken.YML", "lesson: [\n");
  scratch.write("notes.txt", "lesson: {title: no}\n");
  EXPECT_THAT(lessons_in(scratch.path()), ElementsAre(Field(&LessonEntry::title, "broken.YML"),
                                                      Field(&LessonEntry::title, "A & <b>B</b>")));
  EXPECT_TRUE(lessons_in(scratch.path() / "missing").empty());
  EXPECT_FALSE(lesson_for(plain));
}

}  // namespace
}  // namespace slamscope
