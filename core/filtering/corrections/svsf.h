#pragma once

#include "core/filtering/corrections/kalman.h"
#include "core/model/parameter_binder.h"

// The smooth variable structure filter (Habibi, 2007; Kobzili and others, eqs. 28 to 32). With e
// the prior error and e' the last posterior error, its correction is H⁺ D e, and D is diagonal.

namespace slamscope {

enum class SwitchingFunction { saturation, sign, tanh };

/// What stands for H⁺.
enum class Inverse {
  covariance,     ///< P Hᵀ S⁻¹, which reaches velocity and biases through their correlations.
  moore_penrose,  ///< As printed. It corrects only what H has columns for.
};

struct SwitchingLaw {
  double psi = 1;  ///< The half-width of the boundary layer, in the measurement's unit.
  double gamma = 0.5;
  SwitchingFunction function = SwitchingFunction::saturation;

  /// An entry of E.
  double reach(double error, double last_error) const {
    return std::abs(error) + gamma * std::abs(last_error);
  }
  /// An entry of D: (|e| + γ |e'|) sat(e / ψ) / e, in a form that has no 0/0.
  double gain(double error, double last_error) const;
};

/// The correction H⁺ D e, where `gains` is the diagonal of D. `covariance` comes shrunk by
/// `kalman`, the gain for `measurements`, and is widened by what this correction loses against
/// that.
VecX switched_correction(Covariance& covariance, const KalmanGain& kalman,
                         const LinearMeasurements& measurements, const VecX& gains,
                         Inverse inverse);

}  // namespace slamscope
