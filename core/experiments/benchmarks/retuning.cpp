#include "core/experiments/benchmarks/retuning.h"

#include <algorithm>

#include "core/playback/stopwatch.h"

namespace slamscope {

std::optional<ParameterChange> typical_change(const RunSpec& spec) {
  const auto& front_end = spec.estimator->front_end;
  const Parameter* chosen = nullptr;
  for (const Parameter& parameter : spec.estimator->parameters) {
    const bool tracks_again =
        front_end && std::ranges::count(front_end->parameters, parameter.key, &Parameter::key) > 0;
    const bool real = std::holds_alternative<double>(parameter.default_value);
    if (!real || !parameter.live || tracks_again) continue;
    if (chosen == nullptr || parameter.key == "svsf.psi") chosen = &parameter;
  }
  if (chosen == nullptr) return std::nullopt;
  const double value = std::get<double>(spec.values.at(chosen->key));
  const double moved =
      value == 0 ? chosen->max / 4 : value * (1.25 * value <= chosen->max ? 1.25 : 0.75);
  return ParameterChange{0, chosen->key, std::clamp(moved, chosen->min, chosen->max)};
}

ErrorStatistics time_changes_from_here(Engine& engine, RunId run, const ParameterChange& change) {
  constexpr int kTrials = 10;
  const auto finished = engine.run(run);
  // One less than a multiple of ten, so that the frames lie at every distance from a checkpoint.
  const int tenth = static_cast<int>(finished->frames.size()) / kTrials;
  const int stride = std::max(1, tenth - (tenth + 1) % kTrials);
  std::vector<double> seconds;
  // Going backwards, each change finds the frames before it computed.
  for (int frame = finished->last_frame;
       frame > finished->first_frame && std::ssize(seconds) < kTrials; frame -= stride) {
    RunSpec spec = *finished->spec;
    spec.set_from(frame, change.key, change.value);
    engine.set_cursor(frame);
    const Stopwatch clock;
    engine.change_run(run, spec, Ghost::keep);
    while (!engine.report(run, frame)) engine.wait_for(std::chrono::milliseconds(1));
    seconds.push_back(clock.seconds());
  }
  return statistics_of(seconds);
}

}  // namespace slamscope
