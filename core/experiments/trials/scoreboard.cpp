#include "core/experiments/trials/scoreboard.h"

#include <algorithm>

#include "core/experiments/run_summary.h"
#include "core/io/files/folders.h"
#include "core/model/input_error.h"
#include "core/playback/input.h"

namespace slamscope {
namespace {

void search_for_recordings(const std::filesystem::path& path, int levels,
                           std::vector<std::shared_ptr<const Dataset>>& found,
                           std::vector<std::string>& warnings) {
  try {
    const auto dataset = open_input({path.string()});
    if (dataset->truth.trajectory.empty()) {
      warnings.push_back(at_location(path, 0, "has no ground truth, and is left out"));
    } else {
      found.push_back(dataset);
    }
    return;
  } catch (const InputError& error) {
    if (levels == 0 || !is_folder(path) || subfolders(path).empty()) {
      warnings.emplace_back(error.what());
      return;
    }
  }
  std::vector<std::filesystem::path> inside = subfolders(path);
  for (const std::filesystem::path& file : files_in(path)) {
    if (file.extension() == ".zip" || file.extension() == ".bag" || file.extension() == ".mcap")
      inside.push_back(file);
  }
  std::ranges::sort(inside);
  for (const std::filesystem::path& place : inside)
    search_for_recordings(place, levels - 1, found, warnings);
}

std::vector<double> sorted_scores(const ScoreRow& row, const Measure& measure) {
  std::vector<double> scores;
  for (const RunResult& result : row.results) {
    if (const std::optional<double> score = result.score(measure)) scores.push_back(*score);
  }
  std::ranges::sort(scores);
  return scores;
}

}  // namespace

std::vector<std::shared_ptr<const Dataset>> recordings_under(const std::filesystem::path& path,
                                                             std::vector<std::string>& warnings) {
  constexpr int kDeepest = 3;
  std::vector<std::shared_ptr<const Dataset>> found;
  search_for_recordings(path, kDeepest, found, warnings);
  return found;
}

std::optional<double> ScoreRow::median_of(const Measure& measure) const {
  const std::vector<double> scores = sorted_scores(*this, measure);
  if (scores.empty()) return std::nullopt;
  return (scores[(scores.size() - 1) / 2] + scores[scores.size() / 2]) / 2;
}

std::optional<double> ScoreRow::worst_of(const Measure& measure) const {
  const std::vector<double> scores = sorted_scores(*this, measure);
  return scores.empty() ? std::nullopt : std::optional(scores.back());
}

void run_scoreboard(std::span<ScoreRow> rows, std::span<const int> first_frames,
                    const JobOptions& options) {
  std::vector<Job> jobs;
  std::vector<ScoreRow*> row_of;
  for (const int first_frame : first_frames) {
    // Runs from the same frame of one recording share their image work.
    std::map<const Dataset*, JobInput> inputs;
    for (ScoreRow& row : rows) {
      if (2 * first_frame >= row.dataset->recording->frame_count()) continue;
      const auto input = inputs.try_emplace(row.dataset.get(), job_input(row.dataset)).first;
      jobs.push_back({input->second, [&row, first_frame] {
                        RunSpec spec = row.spec;
                        spec.first_frame = first_frame;
                        return spec;
                      }});
      row_of.push_back(&row);
    }
  }
  run_jobs(jobs, options, [&](std::size_t job, const RunSnapshot& run, const Dataset& dataset) {
    row_of[job]->results.push_back(result_of(summarise(run, dataset)));
  });
}

}  // namespace slamscope
