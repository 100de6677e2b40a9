#include "core/playback/input.h"

#include "core/io/open_recording.h"
#include "core/model/input_error.h"
#include "core/simulation/scenario_file.h"
#include "core/simulation/simulate.h"

namespace slamscope {

Scenario scenario_of(const InputSpec& input) {
  if (!input.calibration.empty() || !input.truth.empty()) {
    throw InputError(input.source +
                     " has its own exact calibration and truth; to replace them, write it to a "
                     "folder with 'slamscope-cli simulate' and open that");
  }
  Scenario scenario = find_scenario(input.scenario());
  if (input.seed) scenario.seed = *input.seed;
  return scenario;
}

std::shared_ptr<const Dataset> open_input(const InputSpec& input) {
  return std::make_shared<const Dataset>(
      input.is_simulation()
          ? simulate(scenario_of(input))
          : open_recording(input.source, {.calibration = input.calibration, .truth = input.truth}));
}

}  // namespace slamscope
