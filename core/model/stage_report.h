#pragma once

#include <algorithm>

#include "core/model/frame_report.h"
#include "core/model/frame_stage.h"

// Equations are written in a small part of TeX: x_i, x^2, {}, \hat{x}, \frac{a}{b}, \text{sat} and
// the thin space "\,". Greek letters and signs stand for themselves, and ";" parts two equations.

namespace slamscope {

/// One way to do a stage. Declare each as a constant with static storage.
struct StageMethod {
  std::string_view title;
  std::string_view summary;
  std::string_view equations;
};

/// A number that a stage has to show. Declare each as a constant with static storage.
struct StageQuantity {
  FrameStage stage = FrameStage::predict;
  std::string_view label;
  std::string_view symbol;  ///< As in the equations, if it is in them.
  std::string_view unit;    ///< "s", "m", "m/s", "rad", "px", "share", or none.
  std::string_view help;
};

/// A report's part about what each stage of the frame did.
struct StageReport {
  struct Step {
    const StageMethod* method = nullptr;  ///< Null if the stage did not run.
    /// Equations that follow the method's, and depend on parameters. Static text.
    std::array<std::string_view, 2> more;
    std::string_view note;  ///< What was unusual in this frame, or why it did not run. Static text.
  };

  struct Number {
    const StageQuantity* quantity = nullptr;
    float value = 0;
    float before = NAN;  ///< Of one that the stage has changed.
  };

  /// A measurement that the gate refused. Its feature's verdict may be the later one, `removed`.
  struct Refusal {
    FeatureId id = 0;
    std::uint8_t camera = 0;
    std::string_view reason;
  };

  std::array<Step, kFrameStages.size()> steps;
  std::vector<Number> numbers;  ///< Those of a stage are in the order to show them.
  std::vector<Refusal> refusals;
  Se3 predicted_pose;  ///< World from body, as the correction found it.
  /// Whether the gate tests a feature's innovation against its S, and not what a fit leaves of it.
  bool gates_innovations = true;

  Step& step(FrameStage stage) { return steps.at(static_cast<std::size_t>(stage)); }
  const Step& step(FrameStage stage) const { return steps.at(static_cast<std::size_t>(stage)); }

  /// Null if there is none.
  const Number* find(const StageQuantity& quantity) const {
    const auto found = std::ranges::find(numbers, &quantity, &Number::quantity);
    return found == numbers.end() ? nullptr : &*found;
  }

  /// A feature as the gate left it, before the map was managed. Empty for one that took no part.
  std::optional<FeatureReport> at_gate(FeatureReport feature) const {
    if (!feature.predicted) return std::nullopt;
    if (feature.verdict != Verdict::removed) return feature;
    feature.verdict = feature.measured ? Verdict::accepted : Verdict::not_found;
    feature.reason = {};
    for (const Refusal& refusal : refusals) {
      if (refusal.id != feature.id || refusal.camera != feature.camera) continue;
      feature.verdict = Verdict::gated_out;
      feature.reason = refusal.reason;
    }
    return feature;
  }

  std::size_t bytes() const {
    return sizeof(*this) + numbers.capacity() * sizeof(Number) +
           refusals.capacity() * sizeof(Refusal);
  }
};

}  // namespace slamscope
