#pragma once

#include "widgets/camera/camera_scene.h"
#include "widgets/camera/verdict_look.h"
#include "widgets/controls/legend.h"

namespace slamscope {

inline constexpr const char* kStereoSwitch = "Left to right";

/// The labels of the switches that the overlay obeys, beside those of the verdicts.
namespace overlay {
inline constexpr const char* kEllipses = "Ellipses";
inline constexpr const char* kLayers = "Layers";
inline constexpr const char* kPredictions = kPredictedLook.label;
inline constexpr const char* kCorrected = "Corrected";
inline constexpr const char* kMatches = "Matches";
inline constexpr const char* kTrails = "Trails";
inline constexpr const char* kCandidates = "Candidates";
inline constexpr const char* kMapPoints = "Map points";
inline constexpr const char* kUsedTracks = "Used tracks";
inline constexpr const char* kRefusedTracks = "Refused tracks";
inline constexpr const char* kKept = "Frame matches";
inline constexpr const char* kThrownOut = "Outliers";
inline constexpr const char* kInvalid = "Invalid covariance";
}  // namespace overlay

/// Without a gate, ellipses are drawn at the customary three sigma.
double ellipse_sigma(const FrameReport& report);

/// A landmark that was measured in both images, and refused in neither.
struct StereoMatch {
  FeatureId id = 0;
  QPointF left;
  QPointF right;
};

std::vector<StereoMatch> stereo_matches(const FrameReport& report);

/// With `both`, the second camera's image is shown too, and its features count.
std::vector<LegendEntry> overlay_legend(const CameraScene& scene, bool both);

}  // namespace slamscope
