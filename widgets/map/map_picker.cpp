#include "widgets/map/map_picker.h"

#include "widgets/controls/nearest.h"
#include "widgets/map/graph_layers.h"
#include "widgets/particles/particle_look.h"
#include "widgets/workspace/selection.h"

namespace slamscope {
namespace {

/// How close to a mark the pointer must be, in pixels.
constexpr double kPickReach = 9;

const Landmark* landmark_at(const MapPicker& shown, NearestMark& search) {
  const Landmark* nearest = nullptr;
  for (const Landmark& landmark : shown.map.landmarks) {
    if (is_switched_on(landmark, shown.switches) &&
        search.improved_by(shown.view.project(to_qt(landmark.position.cast<double>()))))
      nearest = &landmark;
  }
  return nearest;
}

std::optional<std::size_t> particle_at(const MapPicker& shown, NearestMark& search) {
  const auto& [cloud, placement, selected] = shown.particles;
  if (!cloud || !shows_particles(shown.switches)) return std::nullopt;
  std::optional<std::size_t> nearest;
  for (std::size_t i = 0; i < cloud->particles.size(); ++i) {
    if (search.improved_by(shown.view.project(placement(cloud->particles[i].corrected))))
      nearest = i;
  }
  return nearest;
}

}  // namespace

void MapPicker::select_at(QPointF pointer, Selection& selection) const {
  NearestMark search(pointer, kPickReach);
  if (const auto particle = particle_at(*this, search)) {
    selection.set_particle(line_of(*particles.cloud, particle));
  } else if (const Landmark* landmark = landmark_at(*this, search)) {
    selection.set_feature(landmark->id);
  } else {
    selection.set_feature(std::nullopt);
    selection.set_particle(nullptr);
  }
}

QString MapPicker::describe(QPointF pointer) const {
  NearestMark search(pointer, kPickReach);
  if (const auto particle = particle_at(*this, search))
    return describe_particle(*particles.cloud, *particle);
  const Landmark* landmark = landmark_at(*this, search);
  QString text = landmark != nullptr ? describe_landmark(*landmark, unit) : QString();
  if (!shows_keyframes(switches)) return text;
  for (const int id : map.keyframes.ids()) {
    if (search.improved_by(view.project(to_qt(map.keyframes[id].world_from_body.translation))))
      text = describe_keyframe(id, map.keyframes[id]);
  }
  return text;
}

}  // namespace slamscope
