#include <fmt/core.h>

#include "app/cli/commands.h"
#include "app/cli/terminal.h"
#include "core/io/datasets/euroc_writer.h"

namespace slamscope::cli {

void simulate(const std::string& scenario, std::optional<std::uint64_t> seed,
              const std::filesystem::path& out) {
  InputSpec input{.source = scenario, .seed = seed};
  if (!input.is_simulation()) input.source.insert(0, kSimulationPrefix);
  const auto dataset = open_and_warn(input);
  write_euroc(*dataset, out, progress_bar(dataset->name));
  fmt::print("wrote {} frames of {} to {}\n", dataset->recording->frame_count(), dataset->name,
             out.string());
}

}  // namespace slamscope::cli
