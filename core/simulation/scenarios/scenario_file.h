#pragma once

#include <filesystem>
#include <string_view>

#include "core/simulation/scenarios/scenario.h"

namespace slamscope {

/// A built-in scenario, or else the scenario file at that path. Throws InputError.
Scenario find_scenario(std::string_view name_or_path);

/// The names of the scenarios in resources/scenarios, which are compiled in.
std::vector<std::string> built_in_scenarios();

/// Throws InputError, naming `file` and the line, for an unknown key or a value out of range.
Scenario parse_scenario(std::string_view yaml, const std::filesystem::path& file);

/// Text that parse_scenario reads back, with every key spelt out.
std::string scenario_yaml(const Scenario& scenario);

}  // namespace slamscope
