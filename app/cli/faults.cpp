#include <fmt/core.h>

#include "app/cli/commands.h"
#include "app/cli/terminal.h"

namespace slamscope::cli {

void faults() {
  fmt::print("--fault KIND@FROM:TO,KEY=VALUE, with times in seconds from the recording's start\n");
  for (const FaultInfo& info : fault_kinds()) {
    fmt::print("\n{}: {}\n", info.name, info.help);
    Table rows;
    for (const Parameter& setting : info.settings) {
      rows.push_back({fmt::format("  {}={}", setting.key, format_value(setting.default_value)),
                      fmt::format("{} {}", describe_range(setting), setting.unit), setting.help});
    }
    print_table(rows);
  }
}

}  // namespace slamscope::cli
