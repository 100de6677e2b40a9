#pragma once

#include <map>
#include <span>

#include "core/model/fusion_report.h"
#include "widgets/plots/layer_grip.h"
#include "widgets/plots/nearby_reports.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {

/// Knows which runs have a boundary layer and which parameter sets it. It remembers that while a
/// run is computed anew, when there are no reports to tell, so the view holds still under a drag.
class SwitchingRuns {
 public:
  explicit SwitchingRuns(Workspace& workspace) : workspace_(&workspace) {}

  /// The visible runs and ghosts that have a layer about their features, in the order to draw them.
  std::vector<const ShownRun*> all() const;
  /// The current run if it has a layer of either kind, otherwise the first visible one that has. Or
  /// null.
  const ShownRun* shown() const;

  /// Takes note of the law that these reports of a run follow.
  void learn(RunId run, const Reports& reports);
  /// Null until a report of the run has been seen.
  const SwitchingReport* law(RunId run) const;
  /// Makes the run the current one and sets its ψ, in pixels, as the parameter's slider would.
  /// Empty while the law is not known.
  LayerResizer resizer(RunId run) const;
  void forget() { laws_.clear(); }

 private:
  bool has_layer(const ShownRun& run) const;

  Workspace* workspace_;
  std::map<RunId, SwitchingReport> laws_;
};

/// Those about whole poses. A run that has them has none about its features.
std::span<const FusionReport::Layer> pose_layers(const ShownRun& run);

/// Makes the run the current one and sets `key`, of which ψ is `per_unit` times the value.
LayerResizer psi_resizer(Workspace& workspace, RunId run, std::string_view key,
                         double per_unit = 1);

/// Whether this axis of a measured feature counts as outside: its prior error is past ψ, or its
/// time-varying layer is.
bool is_outside(const FeatureReport& feature, int axis, const SwitchingReport& law);

}  // namespace slamscope
