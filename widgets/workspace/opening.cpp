#include "widgets/workspace/opening.h"

#include <fmt/core.h>

#include "core/model/input_error.h"
#include "core/playback/lesson.h"
#include "widgets/open/finding.h"
#include "widgets/workspace/view_settings.h"

namespace slamscope {
namespace {

Opened prepare_lesson(Lesson lesson, const OpenRequest& request) {
  const RunRequest& runs = request.runs;
  if (!runs.estimators.empty() || !runs.settings.empty() || !runs.faults.empty() ||
      !runs.imports.empty() || !runs.calibration.empty() || !runs.truth.empty() ||
      !runs.poses.empty() || runs.supplements != Supplements()) {
    throw InputError(runs.input +
                     " is a lesson, whose steps choose the input and the runs; leave out the "
                     "options that change them");
  }
  const int step = request.step.value_or(1);
  if (step < 1 || step > std::ssize(lesson.steps)) {
    throw InputError(fmt::format("there is no step {}: {} has steps 1 to {}", step, runs.input,
                                 lesson.steps.size()));
  }
  const Session session = lesson.steps[static_cast<std::size_t>(step - 1)].scene.session;
  const auto dataset = open_input(session.input);
  check_lesson(lesson, *dataset);
  return {.session = session,
          .dataset = dataset,
          .lesson = std::make_shared<const Lesson>(std::move(lesson)),
          .step = step - 1};
}

Opened prepare_session(const OpenRequest& request, const Finding& found) {
  if (request.step) throw InputError("--step is for a lesson, and this input holds none");
  RunRequest wanted = request.runs;
  if (wanted.input.empty()) {
    wanted.input = "sim:demo";
    if (wanted.estimators.empty()) wanted.estimators = {"ekf", "svsf"};
  }
  const InputSpec input = requested_input(wanted, found.moves).input;
  const auto dataset =
      found.survey.dataset && found.input == input ? found.survey.dataset : open_input(input);
  Session session = requested_session(wanted, dataset->recording.get(), found.moves);
  for (const RunSpec& run : session.runs) check_run(run, *dataset);

  // The demo is there to have ψ dragged.
  if (request.runs.input.empty()) session.view[kCurrentRunKey] = "svsf";
  // Saving must not put what a command line picked or changed over the file.
  const bool as_saved =
      session.input.source != wanted.input && session == session_for(wanted.input, found.moves);
  return {std::move(session), dataset, as_saved ? wanted.input : ""};
}

}  // namespace

Opened prepare(const OpenRequest& request) { return prepare(request, {}); }

Opened prepare(const OpenRequest& request, const Finding& found) {
  std::optional<Lesson> lesson =
      found.moves.empty() ? lesson_for(request.runs.input) : std::nullopt;
  Opened opened =
      lesson ? prepare_lesson(std::move(*lesson), request) : prepare_session(request, found);
  const int last = opened.dataset->recording->frame_count() - 1;
  if (request.frame && (*request.frame < 0 || *request.frame > last)) {
    throw InputError(fmt::format("there is no frame {}: {} has frames 0 to {}", *request.frame,
                                 opened.dataset->name, last));
  }
  opened.session.frame = request.frame.value_or(opened.session.frame);
  return opened;
}

}  // namespace slamscope
