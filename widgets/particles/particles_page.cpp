#include "widgets/particles/particles_page.h"

#include <QBoxLayout>

#include "widgets/particles/cloud_view.h"
#include "widgets/particles/weight_histogram.h"
#include "widgets/plots/tracing.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

bool has_particles(const Workspace& workspace) {
  const ShownRun* run = workspace.current_run();
  return run != nullptr && run->has_particles;
}

std::vector<Chart> particle_charts(const Workspace& workspace) {
  const ShownRun& current = *workspace.current_run();
  const auto series = [&](const ShownRun& run, const Curve& curve, std::string_view key,
                          double factor = 1) {
    return traced(workspace, run, curve, [&](const FrameDigest& frame, const auto&) {
      return factor * series_value(frame, key);
    });
  };
  Chart effective{"Effective", "particles"};
  Curve events =
      series(current,
             {.group = "Resampled",
              .color = theme().warning,
              .style = Curve::Style::dots,
              .read_out = false,
              .help = "The frames at which the effective count fell below the threshold."},
             "resampled", 1);
  for (const ShownRun* run : workspace.visible_runs()) {
    Curve line = line_of(*run, Curve::Style::thin_line);
    line.read_out = run == &current;
    line.label = "Neff";
    if (run->has_particles || (run->ghost && run->slot == current.slot))
      effective.curves.push_back(series(*run, line, "effective_particles"));
  }
  const Curve own = series(current, {}, "effective_particles");
  for (std::size_t i = 0; i < events.value.size(); ++i)
    events.value[i] = events.value[i] > 0 ? own.value[i] : kNoValue;
  effective.curves.push_back(
      series(current,
             {.label = "limit",
              .group = "Threshold",
              .color = theme().text,
              .style = Curve::Style::dashes,
              .help = "Below this effective count, the particles are resampled."},
             "resampling_threshold"));
  effective.curves.push_back(std::move(events));

  Chart homography{.title = "Homography", .unit = "%", .range = std::pair(-5.0, 105.0)};
  homography.curves = {
      series(current,
             {.label = "used",
              .group = "Used",
              .color = theme().axes[2],
              .style = Curve::Style::thin_line,
              .help = "The share of particles that the homography corrected."},
             "corrected_particles", 100),
      series(current,
             {.label = "valid",
              .group = "Valid",
              .color = theme().good,
              .style = Curve::Style::thin_line,
              .help = "The share of particles for which its decomposition is valid."},
             "valid_decompositions", 100)};
  return {effective, homography};
}

/// Keeps the cloud and its histogram at the cursor while they are shown.
class CloudPanel : public QWidget {
 public:
  explicit CloudPanel(Workspace& workspace) : workspace_(&workspace) {
    legend_->setObjectName("particles");
    auto* clouds = new QVBoxLayout;
    clouds->addWidget(view_, 1);
    clouds->addWidget(legend_);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(0, 0, 6, 0);
    row->setSpacing(4);
    row->addLayout(clouds, 10);
    row->addWidget(histogram_, 3);

    Selection* selection = &workspace.selection();
    legend_->on_switched = [this] { view_->update(); };
    view_->on_picked = [selection](std::shared_ptr<const ParticleLine> line) {
      selection->set_particle(std::move(line));
    };
    connect(workspace_, &Workspace::runs_changed, this, &CloudPanel::catch_up);
    connect(workspace_, &Workspace::data_arrived, this, [this] {
      if (awaiting_) catch_up();
    });
    connect(selection, &Selection::frame_changed, this, &CloudPanel::catch_up);
    connect(selection, &Selection::particle_changed, this, &CloudPanel::catch_up);
  }

 protected:
  void showEvent(QShowEvent* /*event*/) override { catch_up(); }

 private:
  void catch_up() {
    const ShownRun* run = workspace_->current_run();
    if (!isVisible() || run == nullptr) return;
    const int frame = workspace_->selection().frame();
    const auto report = workspace_->engine().report(run->id(), frame);
    awaiting_ = !report && run->covers(frame);
    const auto cloud = report ? report->parts.find<ParticleReport>() : nullptr;
    view_->set_cloud(
        cloud, Placement(run->truth_from_run),
        awaiting_ ? "Being computed…" : run->name + " has no particles at this frame.");
    if (cloud) view_->set_selected(find_on_line(*cloud, workspace_->selection().particle()));
    histogram_->set_cloud(cloud.get());
    legend_->set_entries(view_->legend());
  }

  Workspace* workspace_;
  Legend* legend_ = new Legend;
  CloudView* view_ = new CloudView(*legend_);
  WeightHistogram* histogram_ = new WeightHistogram;
  bool awaiting_ = false;
};

}  // namespace

PlotPage particles_page(Workspace& workspace) {
  return {.name = "Particles",
          .help =
              "The cloud at the cursor, stage by stage, and how many particles carry its weight. "
              "Click a particle to see its own map.",
          .columns = 1,
          .has_content = has_particles,
          .charts = particle_charts,
          .beside = new CloudPanel(workspace),
          .beside_share = 12,
          .key = Qt::Key_C};
}

}  // namespace slamscope
