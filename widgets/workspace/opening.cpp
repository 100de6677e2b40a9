#include "widgets/workspace/opening.h"

#include <fmt/core.h>

#include "core/model/input_error.h"
#include "widgets/workspace/view_settings.h"

namespace slamscope {

Opened prepare(const OpenRequest& request) {
  RunRequest wanted = request.runs;
  if (wanted.input.empty()) {
    wanted.input = "sim:demo";
    if (wanted.estimators.empty()) wanted.estimators = {"ekf", "svsf"};
  }
  const auto dataset = open_input(requested_input(wanted).input);
  Session session = requested_session(wanted, dataset->recording.get());
  for (const RunSpec& run : session.runs) check_run(run, *dataset);

  // The demo is there to have ψ dragged.
  if (request.runs.input.empty()) session.view[kCurrentRunKey] = "svsf";
  // Saving must not put what a command line picked or changed over the file.
  const bool as_saved =
      session.input.source != wanted.input && session == session_for(wanted.input);

  const int last = dataset->recording->frame_count() - 1;
  if (request.frame && (*request.frame < 0 || *request.frame > last)) {
    throw InputError(fmt::format("there is no frame {}: {} has frames 0 to {}", *request.frame,
                                 dataset->name, last));
  }
  session.frame = request.frame.value_or(session.frame);
  return {std::move(session), dataset, as_saved ? wanted.input : ""};
}

}  // namespace slamscope
