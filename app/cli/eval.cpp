#include <fmt/core.h>

#include "app/cli/accuracy_table.h"
#include "app/cli/commands.h"
#include "core/evaluation/file_comparison.h"
#include "core/experiments/result_json.h"
#include "core/io/files/folders.h"
#include "core/model/input_error.h"

namespace slamscope::cli {

void eval(const EvalRequest& request) {
  const std::optional<Alignment> alignment = alignment_named(request.alignment);
  if (!alignment) {
    throw InputError(
        fmt::format("--align takes se3, sim3, posyaw or none, not '{}'", request.alignment));
  }
  if (request.truth.string().starts_with(kSimulationPrefix) && !is_present(request.truth)) {
    throw InputError(
        "a scenario's truth is no file; write it to a folder with 'slamscope-cli simulate', and "
        "give that");
  }
  if (const auto inside = request.estimate / "trajectory.tum";
      is_folder(request.estimate) && is_present(inside)) {
    throw InputError(request.estimate, 0,
                     "this is a run's folder; give its trajectory.tum, or its final.tum");
  }
  const Accuracy accuracy = compare_files(request.estimate, request.truth, *alignment);
  for (const std::string& warning : accuracy.warnings) warn(warning);
  if (request.json) {
    fmt::print("{}", accuracy_json(accuracy));
  } else {
    print_table(accuracy_rows(accuracy));
  }
}

}  // namespace slamscope::cli
