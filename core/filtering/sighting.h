#pragma once

#include "core/filtering/kalman.h"
#include "core/filtering/landmark_record.h"
#include "core/model/frame_report.h"

namespace slamscope {

/// A landmark of the state on its way through one image: predicted, matched, gated, used.
struct Sighting {
  int landmark = 0;  ///< Its place among the state's landmarks.
  int camera = 0;
  bool in_view = false;
  Vec2 predicted = Vec2::Zero();
  std::array<SparseRow, 2> jacobian;          ///< H
  Mat2 noise = Mat2::Zero();                  ///< R
  Mat2 innovation_covariance = Mat2::Zero();  ///< S = H P Hᵀ + R
  std::optional<Vec2> measured;
  int keypoint = -1;          ///< The one that it was matched to by descriptor.
  std::optional<Vec2> layer;  ///< The half-widths of its boundary layer, under an SVSF.
  Vec2 gain = Vec2::Ones();   ///< Its two entries of the SVSF's D.
  std::optional<Vec2> posterior_error;
  Verdict verdict = Verdict::not_found;
  std::string_view reason;

  Vec2 innovation() const { return *measured - predicted; }
};

/// Accepts the measurements within `sigma` of their prediction, in Mahalanobis distance.
void gate(std::vector<Sighting>& sightings, double sigma);

/// Two rows for each accepted sighting, in their order.
LinearMeasurements stack_accepted(const std::vector<Sighting>& sightings);

/// All but the landmark's depth.
FeatureReport describe(const Sighting& sighting, const LandmarkRecord& record);

}  // namespace slamscope
