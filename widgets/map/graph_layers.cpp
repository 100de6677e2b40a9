#include "widgets/map/graph_layers.h"

#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr const char* kKeyframes = "Keyframes";
constexpr const char* kCovisibility = "Covisibility";
constexpr const char* kConstraints = "Constraints";
constexpr const char* kLoops = "Loops";

QVector3D place_of(const KeyframeNode& keyframe) {
  return to_qt(keyframe.world_from_body.translation);
}

/// For a keyframe that has been culled, that of the nearest before or after it.
std::optional<QVector3D> place_near(const SharedTable<KeyframeNode>& keyframes, int id) {
  for (int away = 0; id < keyframes.end() && away < keyframes.end(); ++away) {
    for (const int near : {id - away, id + away}) {
      if (const KeyframeNode* keyframe = keyframes.find(near)) return place_of(*keyframe);
    }
  }
  return std::nullopt;
}

/// Its ends are ringed, since a loop that is well closed has hardly any length.
void add_loop(LandmarkMeshes& meshes, const ShownMap& map, int keyframe, int old_keyframe,
              const QColor& color, float diameter) {
  const auto from = place_near(map.keyframes, keyframe);
  const auto to = place_near(map.keyframes, old_keyframe);
  if (!from || !to) return;
  add_line(meshes.outlines, *from, *to, color, std::min(2.4F, 0.3F * diameter));
  for (const QVector3D& end : {*from, *to})
    add_point(meshes.markers, end, color, diameter, PointShape::ring);
}

void add_covisibility(Mesh& lines, const SharedTable<KeyframeNode>& keyframes) {
  constexpr int kMostEdges = 3000;
  const auto most_each =
      static_cast<std::size_t>(std::max(1, kMostEdges / std::max(1, keyframes.size())));
  for (const int id : keyframes.ids()) {
    std::vector<CovisibilityLink> links = keyframes[id].links;
    std::erase_if(links, [&](const CovisibilityLink& link) {
      return keyframes.find(link.keyframe) == nullptr;
    });
    std::ranges::sort(links, std::greater(), &CovisibilityLink::shared_points);
    links.resize(std::min(links.size(), most_each));
    for (const CovisibilityLink& link : links) {
      const double strength = 1.0 * link.shared_points / std::max(1, links.front().shared_points);
      add_line(lines, place_of(keyframes[id]), place_of(keyframes[link.keyframe]),
               faded(theme().axes[2], 0.1 + 0.3 * strength), 1);
    }
  }
}

}  // namespace

std::vector<LegendEntry> graph_legend(const ShownMap& map, const QColor& color) {
  return {
      {kKeyframes, Glyph::frustum, faded(color, 0.7), map.keyframes.size(),
       "As optimised so far. While an optimisation is shown, those outside it are grey."},
      {map.direct ? kConstraints : kCovisibility,
       Glyph::line,
       theme().axes[2],
       {},
       QString(map.direct ? "Joins keyframes whose images were aligned"
                          : "Joins keyframes that see the same points") +
           "; the more they share, the stronger. A large map shows only the strongest of each."},
      {kLoops, Glyph::line, theme().failure, static_cast<int>(map.loops.size()),
       "Joins the two keyframes of each accepted loop."}};
}

bool shows_keyframes(const Legend& switches) { return switches.is_on(kKeyframes); }

void add_graph(Mesh& lines, const ShownMap& map, const Rig& rig, double depth, const QColor& color,
               const Legend& switches) {
  if (switches.is_on(map.direct ? kConstraints : kCovisibility))
    add_covisibility(lines, map.keyframes);
  if (shows_keyframes(switches) && !rig.cameras.empty()) {
    constexpr int kMostFrusta = 1000;
    const int stride = 1 + map.keyframes.size() / kMostFrusta;
    for (int rank = 0; const int id : map.keyframes.ids()) {
      if (rank++ % stride != 0) continue;
      const bool aside = !map.optimised.empty() && !std::ranges::binary_search(map.optimised, id);
      add_small_frustum(lines, rig.cameras.front(), map.keyframes[id].world_from_body, depth,
                        aside ? faded(theme().muted, 0.35) : faded(color, 0.7));
    }
  }
}

void add_loops(LandmarkMeshes& meshes, const ShownMap& map, const Legend& switches) {
  if (!switches.is_on(kLoops)) return;
  // A lap that is flown twice has a loop at every keyframe, and large marks would bury the path.
  const float diameter = map.loops.size() > 20 ? 3 : 8;
  for (const auto& [keyframe, old_keyframe] : map.loops)
    add_loop(meshes, map, keyframe, old_keyframe, theme().failure, diameter);
}

void add_selected_loop(LandmarkMeshes& meshes, const ShownMap& map,
                       const LoopCandidate& candidate) {
  add_loop(meshes, map, candidate.keyframe, candidate.old_keyframe, theme().highlight, 14);
}

QString describe_keyframe(int id, const KeyframeNode& keyframe) {
  return tooltip(QString("Keyframe %1").arg(id),
                 QString("Frame %1\nEarlier keyframes that it shares points with: %2")
                     .arg(keyframe.frame)
                     .arg(keyframe.links.size()));
}

}  // namespace slamscope
