#include "core/experiments/run_files.h"

#include "core/experiments/result_json.h"
#include "core/experiments/run_tables.h"
#include "core/io/files/atomic_file.h"
#include "core/io/trajectories/map_file.h"
#include "core/io/trajectory_file.h"

namespace slamscope {

void write_run_files(const std::filesystem::path& folder, const RunSnapshot& run,
                     const RunSummary& summary, const Dataset& dataset) {
  write_trajectory(folder / "trajectory.tum", run.trajectory());
  write_trajectory(folder / "final.tum", run.outcome->trajectory);
  write_ply(folder / "map.ply", run.outcome->map.all());
  write_file_atomically(folder / "frames.csv", frames_csv(run));
  write_file_atomically(folder / "timing.csv", timing_csv(run));
  write_file_atomically(folder / "summary.json", summary_json(summary, run, dataset));
}

}  // namespace slamscope
