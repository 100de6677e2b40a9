#include "core/experiments/benchmarks/playback_cost.h"

#include "core/experiments/benchmarks/process_usage.h"
#include "core/model/random.h"
#include "core/playback/stopwatch.h"

namespace slamscope {

OpeningCost measure_opening(const InputSpec& input) {
  const std::size_t before = process_bytes_read();
  const Stopwatch stopwatch;
  const auto dataset = open_input(input);
  dataset->recording->image(0, 0);
  return {dataset, stopwatch.seconds(), process_bytes_read() - before};
}

PlaybackCost measure_playback(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec,
                              int threads, const Progress& progress) {
  constexpr int kParts = 10;
  constexpr int kJumps = 100;
  reset_peak_resident_bytes();
  Engine engine(dataset, {.threads = threads});
  const RunId run = engine.add_run(spec);
  PlaybackCost cost{.frames = engine.run(run)->last_frame + 1 - spec.first_frame};
  int counted = 0;
  double cpu_then = process_cpu_seconds();
  const auto take_part = [&](int done, int total) {
    if (progress) progress(done, total);
    if (done == counted || kParts * done < total * (std::ssize(cost.cpu_seconds) + 1)) return;
    const double cpu_now = process_cpu_seconds();
    cost.cpu_seconds.push_back((cpu_now - cpu_then) / (done - counted));
    cpu_then = cpu_now;
    counted = done;
  };
  finish_runs(engine, take_part);
  take_part(cost.frames, cost.frames);

  Random random(1);
  std::vector<double> waits;
  for (int jump = 0; jump < kJumps; ++jump) {
    const int frame = spec.first_frame + random.index(cost.frames);
    const Stopwatch stopwatch;
    while (!engine.image(frame) || !engine.report(run, frame))
      engine.wait_for(std::chrono::milliseconds(1));
    waits.push_back(stopwatch.seconds());
  }
  cost.jump_seconds = statistics_of(waits);
  cost.peak_bytes = peak_resident_bytes();
  return cost;
}

}  // namespace slamscope
