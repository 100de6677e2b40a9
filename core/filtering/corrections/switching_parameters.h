#pragma once

#include "core/filtering/corrections/svsf.h"

// The parameters that every variable structure filter has, whatever it measures.

namespace slamscope {

inline void declare_switching_law(ParameterBinder& bind, double& gamma,
                                  SwitchingFunction& function) {
  bind(gamma, {.key = "svsf.gamma",
               .label = "Convergence rate",
               .symbol = "γ",
               .min = 0,
               .max = 1,
               .help = "How much of the last posterior error is added to the correction.",
               .featured = true});
  bind(function, {.key = "svsf.switching",
                  .label = "Switching",
                  .choices = {"saturation", "sign", "tanh"},
                  .help = "The switching function; the sign has no layer, and chatters."});
}

inline void declare_inverse(ParameterBinder& bind, Inverse& inverse) {
  bind(inverse, {.key = "svsf.inverse",
                 .label = "Inverse of H",
                 .symbol = "H⁺",
                 .choices = {"covariance", "moore-penrose"},
                 .help = "The printed Moore-Penrose inverse never corrects velocity or biases; "
                         "the covariance-weighted one does."});
}

}  // namespace slamscope
