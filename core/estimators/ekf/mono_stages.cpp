#include "core/estimators/ekf/mono_stages.h"

namespace slamscope {
namespace {

constexpr StageMethod kAdaptiveGain{
    "Adaptive SVSF gain",
    "The layer Ψ follows the covariance. Within its limit ψ the gain is Kalman's, and beyond it "
    "the SVSF's.",
    stage::kSwitchingGain.equations};
constexpr std::string_view kLimitedLayer =
    R"(E_j = |e_j| + γ\,|e′_j|; Ψ = S\,(S − R)^+E; D_j = 1\text{  if  }Ψ_j ≤ ψ)";
constexpr std::string_view kUnlimitedLayer =
    R"(E_j = |e_j| + γ\,|e′_j|; Ψ = S\,(S − R)^+E; D_j = 1)";

constexpr StageQuantity kLayerLimit{
    FrameStage::correct, "Layer", "ψ", "px",
    "The half-width of the boundary layer, or its limit if it varies."};
constexpr StageQuantity kOutside{
    FrameStage::correct, "Beyond", "ψ", "share",
    "The share of prior errors, axis by axis, or of varying layers, that are larger than ψ."};

}  // namespace

const StageMethod& association_of(const MapFrame& frame) {
  if (frame.features.known_identities) return stage::kByIdentity;
  return frame.by_descriptor ? stage::kByDescriptor : stage::kByTrack;
}

const StageMethod& correction_of(const SwitchingOptions& options) {
  if (options.gain == Gain::kalman) return stage::kKalmanGain;
  return options.gain == Gain::adaptive ? kAdaptiveGain : stage::kSwitchingGain;
}

void record_switching(StageRecorder& stages, const SwitchingOptions& options,
                      const FrameReport& report) {
  if (!report.switching) return;
  stages.set(kLayerLimit, report.switching->psi);
  stages.switched(options.law, options.inverse);
  if (options.gain == Gain::adaptive) {
    stages.step(FrameStage::correct).more.back() =
        options.limit_layer ? kLimitedLayer : kUnlimitedLayer;
  }
  const auto gain = std::ranges::find(report.series, "mean_gain",
                                      [](const SeriesValue& value) { return value.series->key; });
  if (gain == report.series.end()) return;
  stages.set(stage::kMeanGain, gain->value);
  stages.set(kOutside, report.switching->outside_share);
}

}  // namespace slamscope
