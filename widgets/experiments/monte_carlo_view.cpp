#include <QGridLayout>
#include <QSpinBox>
#include <QTimer>

#include "core/experiments/trials/monte_carlo.h"
#include "core/model/input_error.h"
#include "widgets/controls/card.h"
#include "widgets/experiments/experiment_view.h"
#include "widgets/experiments/experiments_tab.h"
#include "widgets/plots/chart_legend.h"
#include "widgets/plots/time_plot.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

using Quantity = FrameMean TrialMeans::Frame::*;

struct StudiedRun {
  RunSpec spec;
  QColor color;
  TrialMeans means;
};

class MonteCarloView : public ExperimentView {
 public:
  MonteCarloView(Workspace& workspace, Legend& legend)
      : ExperimentView(workspace), legend_(&legend) {
    setObjectName("monte carlo");
    trials_->setPrefix("trials: ");
    buttons_->insertWidget(0, trials_);
    plot_->setObjectName("monte carlo plot");
    set_picture(plot_);
    plot_->on_seek = [this](double seconds) { seek(*workspace_, seconds); };
    legend.on_switched = [this] { show_charts(); };
    redraw_.setSingleShot(true);
    redraw_.setInterval(150);
    connect(&redraw_, &QTimer::timeout, this, &MonteCarloView::show_charts);
    connect(&workspace_->selection(), &Selection::frame_changed, this,
            &MonteCarloView::show_cursor);
  }

 protected:
  void showEvent(QShowEvent* /*event*/) override { show_charts(); }

 private:
  void clear() override {
    runs_.clear();
    set_status(
        "Repeats the visible runs with many seeds. An honest filter's mean NEES stays inside the "
        "χ² bounds.");
    show_charts();
  }

  void start() override {
    if (workspace_->dataset().truth.trajectory.empty())
      throw InputError("NEES needs ground truth, and there is none.");
    const InputSpec input = workspace_->session().input;
    new_noise_ = input.is_simulation() && input.poses.empty();
    const std::optional<Scenario> scenario =
        new_noise_ ? std::optional(scenario_of(input)) : std::nullopt;
    runs_.clear();
    for (const ShownRun* run : workspace_->visible_runs()) {
      if (!run->ghost && !run->snapshot->spec->imported)
        runs_.push_back({*run->snapshot->spec, run->color()});
    }
    if (runs_.empty()) throw InputError("No estimator's run is visible.");
    const JobInput recorded = job_input(std::make_shared<const Dataset>(workspace_->dataset()));
    std::vector<Job> jobs;
    for (std::uint64_t seed = 1; std::cmp_less_equal(seed, trials_->value()); ++seed) {
      const JobInput trial = scenario ? seeded_input(*scenario, seed) : recorded;
      for (const StudiedRun& run : runs_) jobs.push_back(seeded_job(trial, run.spec, seed));
    }
    show_status();
    show_charts();
    work_.start([this, jobs](const std::stop_token& stop, const BackgroundWork::Post& post) {
      run_jobs(jobs, {.stop = stop},
               [&](std::size_t job, const RunSnapshot& run, const Dataset& dataset) {
                 post([this, job, summary = summarise(run, dataset)] {
                   runs_[job % runs_.size()].means.add(summary);
                   show_status();
                   if (!redraw_.isActive()) redraw_.start();
                 });
               });
    });
  }

  void show_status() {
    QStringList lines;
    for (const auto& [spec, color, means] : runs_) {
      QString line = to_qt(spec.name) + QString(": %1 trials").arg(means.trials);
      if (means.diverged > 0) line += QString(", %1 diverged").arg(means.diverged);
      if (const auto share = means.share_in_bounds(&TrialMeans::Frame::position_nees))
        line += "; position NEES in bounds at " + fixed(100 * *share, 0) + "\u00a0% of the frames";
      lines << line + '.';
    }
    if (!new_noise_)
      lines
          << "A recording has the same noise in every trial, so the bounds are too narrow for it.";
    set_status(lines.join('\n'));
  }

  double seconds_at(const StudiedRun& run, std::size_t index) const {
    return workspace_->seconds_at_frame(run.spec.first_frame + static_cast<int>(index));
  }

  Curve curve_of(const StudiedRun& run, Quantity quantity, bool root) const {
    Curve curve{.group = to_qt(run.spec.name), .color = run.color};
    for (std::size_t i = 0; i < run.means.frames.size(); ++i) {
      const auto [mean, trials] = run.means.frames[i].*quantity;
      const double value = root ? std::sqrt(mean) : mean;
      curve.add(seconds_at(run, i), trials > 0 ? value : kNoValue);
    }
    return curve;
  }

  Chart nees_chart(const QString& title, Quantity nees) const {
    Chart chart{title, "χ², 3 dof", true};
    for (const StudiedRun& run : runs_) chart.curves.push_back(curve_of(run, nees, false));
    if (runs_.empty()) return chart;
    // They narrow with the trials that have a NEES at a frame, and are the current run's.
    Curve bounds = band("95 % bounds", theme().muted);
    std::map<int, Bounds> known{{0, {kNoValue, kNoValue}}};
    for (std::size_t i = 0; i < runs_.back().means.frames.size(); ++i) {
      const int trials = (runs_.back().means.frames[i].*nees).trials;
      if (!known.contains(trials)) known[trials] = chi_square_bounds(3, trials);
      bounds.add(seconds_at(runs_.back(), i), known[trials].low, known[trials].high);
    }
    chart.curves.push_back(std::move(bounds));
    return chart;
  }

  Chart error_chart() const {
    Chart chart{"RMS position error", "m"};
    for (const StudiedRun& run : runs_) {
      chart.curves.push_back(curve_of(run, &TrialMeans::Frame::squared_error, true));
      Curve& claimed = chart.curves.emplace_back(curve_of(run, &TrialMeans::Frame::variance, true));
      claimed.group += ", σ";
      claimed.style = Curve::Style::dashes;
      claimed.read_out = false;
    }
    return chart;
  }

  void show_charts() {
    if (!isVisible() || !workspace_->is_open()) return;
    std::vector<Chart> charts{nees_chart("Position NEES", &TrialMeans::Frame::position_nees),
                              nees_chart("Orientation NEES", &TrialMeans::Frame::orientation_nees),
                              error_chart()};
    legend_->set_entries(legend_of(charts));
    if (!runs_.empty()) drop_switched_off(charts, *legend_);
    const int end = workspace_->dataset().recording->frame_count() - 1;
    int last = runs_.empty() ? end : 0;
    for (const StudiedRun& run : runs_)
      last = std::max(last, std::min(end, run.spec.last_frame.value_or(end)));
    plot_->set_extent({0, workspace_->seconds_at_frame(last)});
    plot_->set_charts(std::move(charts), 3);
    show_cursor();
  }

  void show_cursor() {
    if (isVisible())
      plot_->set_cursor(workspace_->seconds_at_frame(workspace_->selection().frame()));
  }

  Legend* legend_;
  QSpinBox* trials_ = make_count("trials", 2, 1000, 20);
  TimePlot* plot_ = new TimePlot;
  QTimer redraw_;
  std::vector<StudiedRun> runs_;  ///< The current one last.
  bool new_noise_ = false;        ///< Each trial has a simulation of its own.
};

}  // namespace

QWidget* make_monte_carlo_view(Workspace& workspace, Legend& legend) {
  return new MonteCarloView(workspace, legend);
}

}  // namespace slamscope
