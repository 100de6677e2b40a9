#pragma once

#include <memory>
#include <string>
#include <vector>

#include "core/geometry/se3.h"
#include "core/model/landmark_map.h"
#include "core/model/shared_table.h"

namespace slamscope {

/// An entry of the covisibility graph.
struct CovisibilityLink {
  int keyframe = 0;
  int shared_points = 0;
};
using VisibilityLink = CovisibilityLink;  ///< Its released name.

struct KeyframeNode {
  int frame = 0;
  Se3 world_from_body;                  ///< As optimised so far.
  std::vector<CovisibilityLink> links;  ///< To earlier keyframes, some of which may be gone.
};

/// One point in two images of the first camera.
struct PixelMatch {
  Vec2f here;
  Vec2f there;
  bool inlier = false;  ///< It passed the geometric check.
};

/// A place that looked like an old one, and what came of that.
struct LoopCandidate {
  int keyframe = 0;
  int frame = 0;
  int old_keyframe = 0;
  int old_frame = 0;
  bool accepted = false;
  std::string reason;  ///< A sentence, with this case's numbers.
  std::vector<PixelMatch> matches;
};

/// One run of the optimiser, step by step.
struct Optimisation {
  struct Iteration {
    double cost = 0;
    std::vector<Se3> poses;        ///< World from body, for each of `keyframes`.
    std::vector<Vec3f> positions;  ///< For each of `points`.
  };

  std::string_view name;  ///< Static text: "Bundle adjustment", "Pose graph".
  int frame = 0;          ///< That of the keyframe which set it off.
  std::vector<int> keyframes;
  std::vector<FeatureId> points;      ///< Their ids in the report's map. None in a pose graph.
  std::vector<Iteration> iterations;  ///< The first is the state before any step.
  bool succeeded = true;

  std::size_t bytes() const {
    return iterations.size() * (keyframes.size() * sizeof(Se3) + points.size() * sizeof(Vec3f));
  }
};

/// The map on either side of a loop closure.
struct Closure {
  struct Side {
    SharedTable<KeyframeNode> keyframes;
    LandmarkMap map;
  };

  int candidate = 0;  ///< Its id among the loop candidates.
  int frame = 0;      ///< The first whose report has the closed map.
  Side before;
  Side after;
  Optimisation pose_graph;
};

/// A report's part about the global map. Its anchors are in the report's own map.
struct MappingReport {
  SharedTable<KeyframeNode> keyframes;             ///< A gap is one that was culled as redundant.
  SharedTable<LoopCandidate> candidates;           ///< All so far. The accepted ones are the loops.
  std::shared_ptr<const Optimisation> adjustment;  ///< The latest. Null before the first.
  std::shared_ptr<const Closure> closure;          ///< Likewise.
  std::size_t fresh_bytes = 0;                     ///< Of what this frame has added.

  std::size_t bytes() const {
    return sizeof(*this) + keyframes.index_bytes() + candidates.index_bytes() + fresh_bytes;
  }
};

}  // namespace slamscope
