#pragma once

#include "core/experiments/sweep/sweep.h"
#include "core/experiments/trials/jobs.h"
#include "core/experiments/trials/measures.h"

namespace slamscope {

/// An open input of a sweep, with the runs to vary on it.
struct SweepInput {
  std::string label;  ///< Distinct within the sweep, as the runs' names are within the input.
  Session session;
  std::shared_ptr<const Dataset> dataset;
};

/// One run on one input with one value from each axis. It makes a job for each seed.
struct SweepPoint {
  std::size_t input = 0;
  std::size_t run = 0;
  /// An index into each axis, or none where the run lacks that parameter.
  std::vector<std::optional<std::size_t>> place;

  bool operator==(const SweepPoint&) const = default;
};

/// Every job of a sweep, checked and numbered: point by point, and within one seed by seed.
struct SweepPlan {
  Sweep sweep;
  std::vector<SweepInput> inputs;
  std::vector<SweepPoint> points;  ///< By input, then run, with the last axis changing fastest.
  std::vector<std::string> warnings;

  std::size_t jobs_a_point() const { return std::max<std::size_t>(1, sweep.seeds.size()); }
  std::size_t job_count() const { return points.size() * jobs_a_point(); }
  const SweepPoint& point_of(std::size_t job) const { return points[job / jobs_a_point()]; }
  const RunSpec& run_of(const SweepPoint& point) const {
    return inputs[point.input].session.runs[point.run];
  }
  /// "svsf.psi=2, svsf.gamma=0.5".
  std::string settings_of(const SweepPoint& point) const;
  /// The session that repeats one job.
  Session session_of(std::size_t job) const;
  /// The standard ones, with the wanted means before the time.
  std::vector<Measure> measures() const;
};

/// Opens the inputs and checks the runs. One that lacks a sensor on some inputs only is left out
/// there, with a warning. Throws InputError.
SweepPlan plan_sweep(const Sweep& sweep);
/// For inputs that are open already, which take the place of the sweep's own.
SweepPlan plan_sweep(const Sweep& sweep, std::vector<SweepInput> inputs);

/// All jobs, in an order that keeps together those which share image work.
std::vector<std::size_t> working_order(const SweepPlan& plan);

/// For each job, once it is finished.
using SweepResults = std::vector<std::optional<RunResult>>;

/// Makes the jobs with these numbers. `done` is called for one at a time, on any thread.
void run_sweep(const SweepPlan& plan, std::span<const std::size_t> jobs, const JobOptions& options,
               const std::function<void(std::size_t job, const RunResult&)>& done);

}  // namespace slamscope
