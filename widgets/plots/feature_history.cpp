#include "widgets/plots/feature_history.h"

#include "widgets/workspace/workspace.h"

namespace slamscope {

FeatureHistory selected_history(const Workspace& workspace, const Reports& reports) {
  FeatureHistory history;
  const std::optional<int> id = workspace.selection().feature();
  if (!id) return history;
  for (const auto& report : reports) {
    const auto found = std::ranges::find(report->features, *id, &FeatureReport::id);
    if (found == report->features.end()) continue;
    history.push_back(
        {report->frame, workspace.seconds_at(report->time), report->gate_sigma, *found});
    const std::vector<Landmark>& active = report->map.active();
    const auto landmark = std::ranges::find(active, *id, &Landmark::id);
    if (landmark != active.end()) history.back().landmark = *landmark;
  }
  return history;
}

std::vector<TimeSpan> life_of(const FeatureHistory& history) {
  std::vector<TimeSpan> life;
  int expected = -1;
  for (const FeatureMoment& moment : history) {
    if (moment.frame != expected) life.push_back({.begin = moment.time});
    life.back().end = moment.time;
    expected = moment.frame + 1;
  }
  return life;
}

TimeSpan span_around(const FeatureHistory& history) {
  const double room = std::max(0.03 * (history.back().time - history.front().time), 0.1);
  return {history.front().time - room, history.back().time + room};
}

Vec2f prior_error(const FeatureReport& feature) {
  if (!feature.measured || !feature.predicted) return Vec2f::Constant(NAN);
  return *feature.measured - *feature.predicted;
}

}  // namespace slamscope
