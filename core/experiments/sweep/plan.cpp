#include "core/experiments/sweep/plan.h"

#include <algorithm>
#include <numeric>
#include <set>

#include <fmt/format.h>

#include "core/experiments/run_summary.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

std::string made_distinct(const std::string& name, std::set<std::string>& taken) {
  std::string distinct = name;
  for (int number = 2; !taken.insert(distinct).second; ++number)
    distinct = fmt::format("{} {}", name, number);
  return distinct;
}

SweepInput open(const InputSpec& input, RunRequest request) {
  request.input = input.source;
  request.calibration = input.calibration;
  request.truth = input.truth;
  request.poses = input.poses;
  request.supplements = input.supplements;
  request.seed = input.seed;
  SweepInput opened{.dataset = open_input(requested_input(request).input)};
  opened.label = opened.dataset->name;
  opened.session = requested_session(request, opened.dataset->recording.get());
  return opened;
}

void leave_out_misfits(SweepPlan& plan) {
  const auto fits = [](const RunSpec& run, const SweepInput& input) {
    return missing_sensor(run, *input.dataset->recording).empty();
  };
  for (SweepInput& input : plan.inputs) {
    std::vector<RunSpec> kept;
    for (const RunSpec& run : input.session.runs) {
      const bool each_has_another_use =
          std::ranges::any_of(plan.inputs, [&](const auto& other) { return fits(run, other); }) &&
          std::ranges::any_of(input.session.runs,
                              [&](const auto& other) { return fits(other, input); });
      if (fits(run, input) || !each_has_another_use) {
        kept.push_back(run);
        std::ranges::move(retirement_notices(run), std::back_inserter(plan.warnings));
      } else {
        plan.warnings.push_back(fmt::format("{} is left out on {}, which lacks {}", run.name,
                                            input.label,
                                            missing_sensor(run, *input.dataset->recording)));
      }
    }
    input.session.runs = std::move(kept);
  }
}

void check_size(const SweepPlan& plan) {
  double jobs = 0;
  for (const SweepInput& input : plan.inputs) {
    for (const RunSpec& run : input.session.runs) {
      auto count = static_cast<double>(plan.jobs_a_point());
      for (const SweepAxis& axis : plan.sweep.axes) {
        if (run.values.contains(axis.key)) count *= static_cast<double>(axis.values.size());
      }
      jobs += count;
    }
  }
  if (jobs <= kMaxSweepJobs) return;
  throw InputError(fmt::format(
      "this sweep has {:.0f} runs, and the limit is {}; use fewer values or seeds, or split it",
      jobs, kMaxSweepJobs));
}

void check_axis(const SweepPlan& plan, const SweepAxis& axis) {
  if (std::ranges::count(plan.sweep.axes, axis.key, &SweepAxis::key) > 1)
    throw InputError(axis.key + " is varied twice; list all its values at once");
  bool used = false;
  for (const SweepInput& input : plan.inputs) {
    for (RunSpec run : input.session.runs) {
      if (!run.values.contains(axis.key)) continue;
      used = true;
      for (const std::string& value : axis.values) {
        run.set(axis.key, value);
        check_run(run, *input.dataset);
      }
    }
  }
  // The first run refuses it in its own words.
  if (!used) RunSpec(plan.inputs.front().session.runs.front()).set(axis.key, axis.values.front());
}

void add_points(SweepPlan& plan, const SweepPoint& begun) {
  if (begun.place.size() == plan.sweep.axes.size()) return plan.points.push_back(begun);
  const SweepAxis& axis = plan.sweep.axes[begun.place.size()];
  SweepPoint point = begun;
  point.place.emplace_back();
  if (!plan.run_of(point).values.contains(axis.key)) return add_points(plan, point);
  for (std::size_t value = 0; value < axis.values.size(); ++value) {
    point.place.back() = value;
    add_points(plan, point);
  }
}

/// Jobs with equal keys run on the same data.
std::pair<std::size_t, std::size_t> data_key(const SweepPlan& plan, std::size_t job) {
  const std::size_t input = plan.point_of(job).input;
  return {input, plan.inputs[input].session.input.is_simulation() ? job % plan.jobs_a_point() : 0};
}

/// Jobs on the same data with equal keys have the same front end.
std::string front_end_key(const SweepPlan& plan, const SweepPoint& point) {
  const RunSpec& run = plan.run_of(point);
  const auto& front_end = run.estimator->front_end;
  if (!front_end) return "";
  std::string key = front_end->name;
  for (std::size_t axis = 0; axis < point.place.size(); ++axis) {
    if (std::ranges::count(front_end->parameters, plan.sweep.axes[axis].key, &Parameter::key) > 0)
      key += fmt::format(" {}", point.place[axis].value_or(0));
  }
  return key;
}

}  // namespace

std::string SweepPlan::settings_of(const SweepPoint& point) const {
  std::vector<std::string> settings;
  for (std::size_t i = 0; i < point.place.size(); ++i) {
    if (point.place[i])
      settings.push_back(sweep.axes[i].key + '=' + sweep.axes[i].values[*point.place[i]]);
  }
  return fmt::to_string(fmt::join(settings, ", "));
}

Session SweepPlan::session_of(std::size_t job) const {
  const SweepPoint& point = point_of(job);
  Session session{inputs[point.input].session.input, {run_of(point)}};
  RunSpec& run = session.runs.front();
  // Twice, so that a choice which implies other defaults overrides no other axis.
  for (int pass = 0; pass < 2; ++pass) {
    for (std::size_t i = 0; i < point.place.size(); ++i) {
      if (point.place[i]) run.set(sweep.axes[i].key, sweep.axes[i].values[*point.place[i]]);
    }
  }
  if (!sweep.seeds.empty()) {
    run.seed = sweep.seeds[job % jobs_a_point()];
    if (session.input.is_simulation()) session.input.seed = run.seed;
  }
  return session;
}

std::vector<Measure> SweepPlan::measures() const {
  std::vector<Measure> all(standard_measures().begin(), standard_measures().end());
  for (const std::string& series : sweep.means) all.insert(all.end() - 1, series_mean(series));
  return all;
}

SweepPlan plan_sweep(const Sweep& sweep) {
  std::vector<SweepInput> inputs;
  inputs.reserve(sweep.inputs.size());
  for (const InputSpec& input : sweep.inputs) inputs.push_back(open(input, sweep.runs));
  return plan_sweep(sweep, std::move(inputs));
}

SweepPlan plan_sweep(const Sweep& sweep, std::vector<SweepInput> inputs) {
  SweepPlan plan{sweep, std::move(inputs)};
  std::set<std::string> labels;
  for (SweepInput& input : plan.inputs) {
    input.label = made_distinct(input.label, labels);
    std::set<std::string> names;
    for (RunSpec& run : input.session.runs) run.name = made_distinct(run.name, names);
    for (const Warning& warning : input.dataset->warnings) plan.warnings.push_back(warning.text);
    if (input.dataset->truth.trajectory.empty())
      plan.warnings.push_back(input.label + " has no ground truth, so its runs have no errors");
  }
  leave_out_misfits(plan);
  check_size(plan);
  for (const SweepAxis& axis : sweep.axes) check_axis(plan, axis);
  for (std::size_t input = 0; input < plan.inputs.size(); ++input) {
    for (std::size_t run = 0; run < plan.inputs[input].session.runs.size(); ++run) {
      check_run(plan.run_of({input, run}), *plan.inputs[input].dataset);
      add_points(plan, {input, run});
    }
  }
  return plan;
}

std::vector<std::size_t> working_order(const SweepPlan& plan) {
  std::vector<std::string> front_ends;
  front_ends.reserve(plan.points.size());
  for (const SweepPoint& point : plan.points) front_ends.push_back(front_end_key(plan, point));
  std::vector<std::size_t> order(plan.job_count());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](std::size_t job) {
    return std::pair(data_key(plan, job), std::string_view(front_ends[job / plan.jobs_a_point()]));
  });
  return order;
}

void run_sweep(const SweepPlan& plan, std::span<const std::size_t> jobs, const JobOptions& options,
               const std::function<void(std::size_t, const RunResult&)>& done) {
  std::map<std::pair<std::size_t, std::size_t>, JobInput> inputs;
  std::vector<Job> work;
  for (const std::size_t job : jobs) {
    JobInput& input = inputs[data_key(plan, job)];
    if (!input) {
      const SweepInput& opened = plan.inputs[plan.point_of(job).input];
      const InputSpec wanted = plan.session_of(job).input;
      input = wanted == opened.session.input ? job_input(opened.dataset)
                                             : job_input([wanted] { return open_input(wanted); });
    }
    work.push_back({input, [&plan, job] { return plan.session_of(job).runs.front(); }});
  }
  run_jobs(work, options, [&](std::size_t index, const RunSnapshot& run, const Dataset& dataset) {
    done(jobs[index], result_of(summarise(run, dataset)));
  });
}

}  // namespace slamscope
