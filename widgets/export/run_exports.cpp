#include "widgets/export/run_exports.h"

#include "widgets/runs/run_text.h"

namespace slamscope {
namespace {

TableCell cell_of(std::optional<double> value) { return value ? TableCell(*value) : TableCell(); }

TableCell rms_of(const ErrorStatistics& errors) {
  return errors.count > 0 ? TableCell(errors.rmse) : TableCell();
}

std::vector<TableCell> result_row(const ShownRun& run) {
  const RunSnapshot& snapshot = *run.snapshot;
  const RunEvaluation& scores = *run.evaluation;
  const std::optional<Accuracy>& accuracy = scores.accuracy;
  const std::string changes = differences(*snapshot.spec).join("; ").toStdString();
  return {run.name.toStdString(),
          snapshot.spec->estimator->name,
          std::int64_t{std::ssize(snapshot.frames)},
          accuracy ? TableCell(std::string(snapshot.metric() ? "SE(3)" : "Sim(3)")) : TableCell(),
          accuracy ? rms_of(accuracy->ate) : TableCell(),
          run.final_accuracy ? rms_of(run.final_accuracy->ate) : TableCell(),
          accuracy ? rms_of(accuracy->rpe.translation) : TableCell(),
          cell_of(scores.position_nees),
          cell_of(scores.orientation_nees),
          100 * scores.coverage,
          cell_of(milliseconds_a_frame(snapshot, &FrameCost::estimator)),
          cell_of(milliseconds_a_frame(snapshot, &FrameCost::images)),
          changes.empty() ? TableCell() : TableCell(changes)};
}

}  // namespace

ResultTable table_of(const std::vector<ShownRun>& runs) {
  ResultTable table{{"Run", "Estimator", "Frames", "Alignment", "ATE (m)", "Final ATE (m)",
                     "RPE (m)", "NEES pos", "NEES rot", "Coverage (%)", "Estimator (ms)",
                     "Images (ms)", "Settings"}};
  for (const ShownRun& run : runs) table.rows.push_back(result_row(run));
  for (auto column = std::ssize(table.columns); column-- > 0;) {
    const auto filled = [&](const std::vector<TableCell>& row) {
      return !std::holds_alternative<std::monostate>(*(row.begin() + column));
    };
    if (std::ranges::any_of(table.rows, filled)) continue;
    table.columns.erase(table.columns.begin() + column);
    for (std::vector<TableCell>& row : table.rows) row.erase(row.begin() + column);
  }
  return table;
}

Trajectory pose_for_each(const std::vector<Nanoseconds>& frame_times, const Trajectory& poses) {
  Trajectory filled;
  filled.reserve(frame_times.size());
  for (const Nanoseconds time : frame_times) {
    filled.push_back(
        {time,
         nearest_pose(poses, time, std::numeric_limits<Nanoseconds>::max())->world_from_body});
  }
  return filled;
}

}  // namespace slamscope
