#pragma once

#include "core/filtering/corrections/svsf.h"

// The SVSF with a time-varying boundary layer (Gadsden and Habibi). The layer is Ψ = S M⁺ E, with
// S = M + R and E = diag(|e| + γ |e'|). With it, the SVSF's gain is the Kalman gain.

namespace slamscope {

/// The diagonal of S M⁺ for one point.
Vec2 layer_widening(const Mat2& innovation_covariance, double noise_variance);

/// An entry of D, relative to the Kalman gain, for a layer whose limit is the law's ψ.
double adaptive_gain(const SwitchingLaw& law, double error, double last_error, double widening);

}  // namespace slamscope
