#pragma once

#include "core/model/frame_report.h"
#include "core/model/frame_stage.h"
#include "widgets/style/glyph.h"
#include "widgets/style/theme.h"

namespace slamscope {

struct VerdictLook {
  const char* label;
  Glyph glyph;
  QColor Theme::* color;
  const char* help;
};

/// In the order of Verdict.
inline constexpr std::array<VerdictLook, 5> kVerdictLooks{{
    {"Accepted", Glyph::dot, &Theme::good, "Measured where the estimator allowed, and used."},
    {"Gated out", Glyph::cross, &Theme::failure, "Measured, but refused."},
    {"Not found", Glyph::triangle, &Theme::warning, "Expected here, but not measured."},
    {"New", Glyph::diamond, &Theme::fresh, "Became a landmark in this frame."},
    {"Removed", Glyph::struck_ring, &Theme::muted, "Left the estimator's state in this frame."},
}};

// Before the gate, there is no verdict yet.
inline constexpr VerdictLook kPredictedLook{"Predicted", Glyph::plus, &Theme::accent,
                                            "Where the estimator expected each landmark."};
inline constexpr VerdictLook kMatchedLook{"Measured", Glyph::dot, &Theme::text,
                                          "Found in the image, and not yet tested."};

/// With a stage, `feature` is of a staged_report.
inline const VerdictLook& look_of(const FeatureReport& feature,
                                  std::optional<FrameStage> stage = {}) {
  if (stage == FrameStage::predict) return kPredictedLook;
  if (stage == FrameStage::associate && feature.measured) return kMatchedLook;
  return kVerdictLooks.at(static_cast<std::size_t>(feature.verdict));
}

}  // namespace slamscope
