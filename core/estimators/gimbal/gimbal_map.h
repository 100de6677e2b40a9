#pragma once

#include "core/estimators/gimbal/options.h"
#include "core/filtering/measurements/fixed_points.h"

namespace slamscope {

struct GimbalLandmark : LandmarkRecord {
  std::optional<FeatureId> track;
};

/// What became of the points in one image.
struct GimbalObservations {
  std::vector<FixedPoint> map_points;  ///< The filter's own, then those of the global map.
  /// One for each landmark of the state, in its order, then those of some map points.
  std::vector<LandmarkObservation> all;
};

/// The landmarks of the state, in its order, and the map points that they have become.
class GimbalMap {
 public:
  const std::vector<GimbalLandmark>& landmarks() const { return landmarks_; }

  /// Predicts and looks for landmarks and map points.
  GimbalObservations sight(const FilterState& state, const FixedPoints& global,
                           const FixedPointFrame& frame, const GimbalOptions& options);

  /// Reports the observations, deletes what has failed or left the view, and fixes the landmarks
  /// that have converged (Munguía and others, eq. 20).
  void cull(FilterState& state, const GimbalObservations& observations,
            const GimbalOptions& options, FrameReport& report);
  /// Adds landmarks where the image has none, by adaptive non-maximal suppression.
  void top_up(FilterState& state, const Ground& ground, const Rig& rig, const Features& features,
              const GimbalOptions& options, FrameReport& report);

  /// The whole map. Call it once a frame.
  LandmarkMap snapshot(const FilterState& state);
  std::size_t bytes() const {
    return landmarks_.size() * sizeof(GimbalLandmark) + own_.size() * sizeof(OwnFixedPoint);
  }

 private:
  struct OwnFixedPoint : FixedPoint {
    int since = 0;
    int last_measured_frame = 0;
  };

  void cull_map_points(const FilterState& state, const GimbalObservations& observations,
                       const GimbalOptions& options, FrameReport& report);

  std::vector<GimbalLandmark> landmarks_;
  std::vector<OwnFixedPoint> own_;
  std::vector<Landmark> settled_;  ///< Since the last snapshot.
  LandmarkMap map_;
  FeatureId next_id_ = 0;
};

}  // namespace slamscope
