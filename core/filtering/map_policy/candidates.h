#pragma once

#include <map>

#include "core/model/features.h"
#include "core/model/rig.h"

namespace slamscope {

/// A line of sight in the world.
struct SightLine {
  Vec3 origin;
  Vec3 direction;  ///< Of unit length.
};

std::optional<SightLine> sight_line(const Vec2& pixel, const Se3& world_from_camera,
                                    const Camera& camera);

/// What two lines of sight say about a point on the first.
struct Parallax {
  double inverse_depth = 0;
  double baseline = 0;  ///< Across the line of sight: an angle over it is an inverse depth.
  double miss = 0;      ///< The angle by which the second line passes the first.
};

Parallax parallax(const SightLine& now, const SightLine& other);

/// Where each track that is not a landmark was first seen from. When it becomes one, the parallax
/// since then tells where to linearise, and whether the track has behaved like a fixed point.
class Candidates {
 public:
  struct History {
    SightLine line;
    int frames = 0;
  };

  void observe(const Features& features, const Se3& world_from_camera, const Camera& camera);
  /// Gives a track a line of sight from elsewhere, as the initialiser can.
  void set(FeatureId id, const History& history) { histories_[id] = history; }
  void forget(FeatureId id) { histories_.erase(id); }
  const History* find(FeatureId id) const;
  std::size_t bytes() const { return histories_.size() * (sizeof(History) + 48); }

 private:
  std::map<FeatureId, History> histories_;
};

}  // namespace slamscope
