#include <fmt/core.h>

#include "app/cli/accuracy_table.h"
#include "app/cli/commands.h"
#include "core/experiments/headless.h"
#include "core/experiments/run_files.h"
#include "core/io/files/atomic_file.h"
#include "core/io/images/image_files.h"
#include "core/model/input_error.h"
#include "core/simulation/faults/fault_injector.h"

namespace slamscope::cli {
namespace {

/// The run went on without them, and nothing else on the terminal would show it.
void warn_of_unreadable_images(const RunSnapshot& run) {
  int count = 0;
  std::string first;
  for (const auto& digest : run.frames) {
    for (const Event& event : digest->events) {
      // An absent right image was warned of when the recording was opened.
      const bool is_absent = event.cause == absent_image_text(digest->frame);
      if (event.title == kUnreadableImageTitle && !is_absent && count++ == 0) first = event.cause;
    }
  }
  if (count > 0) warn(fmt::format("{} (unreadable images: {}, the first here)", first, count));
}

/// They are kept, as the session may be run further.
void warn_of_what_comes_too_late(const RunSpec& spec, const Recording& recording) {
  const auto check = [&](const std::string& what, int frame) {
    if (spec.last_frame && frame > *spec.last_frame)
      warn(fmt::format("{} is at frame {}, and {} ends at frame {}", what, frame, spec.name,
                       *spec.last_frame));
  };
  for (const ParameterChange& change : spec.changes)
    check("the change of " + change.key, change.frame);
  for (const Fault& fault : spec.faults)
    check("the fault " + info_of(fault.kind).name,
          first_frame_reached(recording, fault.kind, fault.from));
}

/// True if `file` is the session being run, which is then left as the user wrote it.
bool is_input_session(const std::filesystem::path& file, const RunRequest& request,
                      const Session& session) {
  std::error_code absent;
  if (!std::filesystem::equivalent(file, request.input, absent)) return false;
  if (load_session(file) == session) return true;
  throw InputError(file, 0, "the changed run would overwrite this session; choose another --out");
}

}  // namespace

void run(const RunRequest& request, int threads, const std::filesystem::path& out) {
  const auto dataset = open_and_warn(requested_input(request).input);
  const Session session = requested_session(request, dataset->recording.get());
  const bool in_place = is_input_session(out / "session.yaml", request, session);
  Engine engine(dataset, headless_options(threads));
  for (const RunSpec& spec : session.runs) {
    engine.add_run(spec);
    std::ranges::for_each(retirement_notices(spec), warn);
    warn_of_what_comes_too_late(spec, *dataset->recording);
  }
  create_folder(out);
  const RunSnapshots runs = finish_runs(engine, progress_bar(dataset->name));

  int number = 0;
  for (const auto& result : runs) {
    const RunSpec& spec = *result->spec;
    // A run's name is the user's text, so it is kept out of paths.
    const std::filesystem::path folder =
        runs.size() == 1 ? out : out / fmt::format("{}-{}", ++number, spec.estimator->name);
    const RunSummary summary = summarise(*result, *dataset);
    write_run_files(folder, *result, summary, *dataset);
    if (runs.size() > 1) save_session({session.input, {spec}}, folder / "session.yaml");

    warn_of_unreadable_images(*result);
    if (const auto& accuracy = summary.evaluation.accuracy) {
      for (const std::string& warning : accuracy->warnings) warn(warning);
    }
    fmt::print("{}{} on {}, frames {} to {}\n", number > 1 ? "\n" : "", spec.name, dataset->name,
               result->first_frame, result->last_frame);
    Table rows = summary_rows(summary, spec);
    rows.push_back({"files", folder.string()});
    print_table(rows);
  }
  if (!in_place) save_session(session, out / "session.yaml");
}

}  // namespace slamscope::cli
