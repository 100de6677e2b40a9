#pragma once

#include "widgets/map/landmark_layers.h"
#include "widgets/map/shown_map.h"

namespace slamscope {

std::vector<LegendEntry> graph_legend(const ShownMap& map, const QColor& color);

/// Keyframes as frusta of this depth, with the covisibility edges between them.
void add_graph(Mesh& lines, const ShownMap& map, const Rig& rig, double depth, const QColor& color,
               const Legend& switches);
void add_loops(LandmarkMeshes& meshes, const ShownMap& map, const Legend& switches);
/// Accepted or not. Nothing is drawn until the map has both its keyframes.
void add_selected_loop(LandmarkMeshes& meshes, const ShownMap& map, const LoopCandidate& candidate);

bool shows_keyframes(const Legend& switches);
QString describe_keyframe(int id, const KeyframeNode& keyframe);

}  // namespace slamscope
