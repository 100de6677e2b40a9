#pragma once

#include "widgets/map/map_view.h"
#include "widgets/map/particle_layers.h"
#include "widgets/map/shown_map.h"

namespace slamscope {

class Selection;

/// Tells what is under the pointer, among the marks of the map that are switched on.
struct MapPicker {
  const MapView& view;
  const Legend& switches;
  const ShownMap& map;
  const ShownParticles& particles;
  QString unit;

  /// Selects the particle or the landmark there. With neither, lets both go.
  void select_at(QPointF pointer, Selection& selection) const;

  /// A tooltip for the particle, landmark or keyframe there.
  QString describe(QPointF pointer) const;
};

}  // namespace slamscope
