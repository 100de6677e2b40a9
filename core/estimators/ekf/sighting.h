#pragma once

#include "core/filtering/slam_state.h"
#include "core/model/frame_report.h"

namespace slamscope {

/// A landmark of the state on its way through one frame: predicted, matched, gated, used.
struct Sighting {
  int landmark = 0;  ///< Its place in SlamState::landmarks().
  bool in_view = false;
  Vec2 predicted = Vec2::Zero();
  std::array<SparseRow, 2> jacobian;          ///< H (Kobzili and others, eq. 9)
  Mat2 noise = Mat2::Zero();                  ///< R
  Mat2 innovation_covariance = Mat2::Zero();  ///< S = H P Hᵀ + R
  std::optional<Vec2> measured;
  int keypoint = -1;          ///< The one that it was matched to by descriptor.
  std::optional<Vec2> layer;  ///< The half-widths of its boundary layer, under an SVSF.
  Vec2 gain = Vec2::Ones();   ///< Its two entries of D.
  std::optional<Vec2> posterior_error;
  Verdict verdict = Verdict::not_found;
  std::string_view reason;

  Vec2 innovation() const { return *measured - predicted; }
};

/// One sighting for each landmark, in their order, with the prediction for those in view.
std::vector<Sighting> predict_sightings(const SlamState& state, const MountedCamera& camera,
                                        double pixel_sigma);

/// z − h(x) for each measurement, after the correction (Kobzili and others, eq. 31).
void find_posterior_errors(std::vector<Sighting>& sightings, const SlamState& state,
                           const MountedCamera& camera);

}  // namespace slamscope
