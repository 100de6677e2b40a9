#pragma once

#include <map>

#include "core/filtering/predictors/stereo_alignment.h"
#include "core/filtering/state/euclidean_point.h"
#include "core/filtering/vehicle.h"
#include "core/model/features.h"
#include "core/model/random.h"

namespace slamscope {

/// Moves the vehicle by `motion`, and sets its velocities to match (Raoui and Amraoui, eqs. 5 to
/// 8).
Transition move_by(Vehicle& vehicle, const Motion& motion, double seconds);

struct OdometrySettings {
  FitSettings fit;
  bool align = false;  ///< Corrects the calibration of the second camera as it goes.
};

struct OdometryResult {
  std::optional<Motion> motion;  ///< Empty if too few tracks agree.
  std::vector<Vec2f> inliers;    ///< Pixels in the left image.
  std::vector<Vec2f> outliers;
  std::vector<Vec2f> movers;  ///< Tracks that have left their places in the scene.
};

/// Frame-to-frame stereo odometry: the points triangulated in the last frame are projected into
/// both new images. RANSAC finds those that stand still, and Gauss-Newton the motion.
class StereoOdometry {
 public:
  OdometryResult step(const Features& features, std::span<MountedCamera> cameras,
                      const OdometrySettings& settings, Random& random);
  const StereoAlignment& alignment() const { return alignment_; }
  std::size_t bytes() const { return points_.size() * (sizeof(Point) + 48); }

 private:
  struct Point : StereoPoint {
    double trust = 1;     ///< Its vote. It falls while the point moves against the scene.
    StereoPoint earlier;  ///< Where it was `age` frames ago, and would be now if it stood still.
    int age = 0;
    bool moves = false;
  };

  void renew(const Features& features, std::span<const MountedCamera> cameras,
             const Se3& old_from_new);
  std::vector<Vec2f> find_movers(const Features& features, std::span<const MountedCamera> cameras);

  std::map<FeatureId, Point> points_;  ///< In the last frame's body.
  StereoAlignment alignment_;
};

}  // namespace slamscope
