#pragma once

#include "core/model/stage_report.h"

// The numbers that the stages of several estimators have in common.

namespace slamscope::stage {

using enum FrameStage;

inline constexpr StageQuantity kInterval{predict, "Interval", "Δt", "s",
                                         "The time that the prediction spans."};
inline constexpr StageQuantity kImuSamples{predict, "IMU samples", "", "",
                                           "The readings within that time."};
inline constexpr StageQuantity kMoved{predict, "Moved", "", "m",
                                      "From the last position to the predicted one."};
inline constexpr StageQuantity kTurned{predict, "Turned", "", "rad",
                                       "From the last attitude to the predicted one."};

inline constexpr std::string_view kSigmaHelp =
    "Before and after this stage: the root of the sum of the three axes' variances.";
inline constexpr StageQuantity kPredictedPositionSigma{predict, "Position", "σ", "m", kSigmaHelp};
inline constexpr StageQuantity kPredictedAttitudeSigma{predict, "Attitude", "σ", "rad", kSigmaHelp};
inline constexpr StageQuantity kPredictedVelocitySigma{predict, "Velocity", "σ", "m/s", kSigmaHelp};

inline constexpr StageQuantity kExpected{associate, "Predicted", "", "",
                                         "The landmarks that should be in view, image by image."};
inline constexpr StageQuantity kMatched{associate, "Matched", "", "",
                                        "The predictions that a measurement was found for."};
inline constexpr StageQuantity kNotFound{associate, "Not found", "", "",
                                         "The predictions that have no measurement."};
inline constexpr StageQuantity kInnovation{
    associate, "Innovation, RMS", "", "px",
    "The root mean square of the distances from prediction to measurement, over all matches."};

inline constexpr StageQuantity kAccepted{gate, "Accepted", "", "",
                                         "The measurements that go on to the correction."};
inline constexpr StageQuantity kRefused{gate, "Gated out", "", "",
                                        "The measurements that are left out of the correction."};
inline constexpr StageQuantity kGateRadius{gate, "Gate", "n_σ", "",
                                           "The largest Mahalanobis distance that passes."};
inline constexpr StageQuantity kGateHolds{
    gate, "Should pass", "", "share",
    "The share of true matches that such a gate lets through, if S is right: 1 − exp(−nσ²/2)."};
inline constexpr StageQuantity kLargestDistance{gate, "Largest", "d", "",
                                                "Of this frame's Mahalanobis distances."};

inline constexpr StageQuantity kShifted{correct, "Moved", "", "m",
                                        "From the predicted position to the corrected one."};
inline constexpr StageQuantity kTwisted{correct, "Turned", "", "rad",
                                        "From the predicted attitude to the corrected one."};
inline constexpr StageQuantity kCorrectedPositionSigma{correct, "Position", "σ", "m", kSigmaHelp};
inline constexpr StageQuantity kCorrectedAttitudeSigma{correct, "Attitude", "σ", "rad", kSigmaHelp};
inline constexpr StageQuantity kCorrectedVelocitySigma{correct, "Velocity", "σ", "m/s", kSigmaHelp};
inline constexpr StageQuantity kError{
    correct, "Error", "", "px",
    "The root mean square of the accepted features' distances from their measurements, before and "
    "after the correction."};
inline constexpr StageQuantity kNis{
    correct, "NIS", "", "",
    "The normalised innovation squared of all accepted measurements together."};
inline constexpr StageQuantity kDegreesOfFreedom{
    correct, "Expected NIS", "", "",
    "Its degrees of freedom, which are its mean if the filter's covariance is right."};
inline constexpr StageQuantity kGamma{correct, "Convergence", "γ", "",
                                      "How much of the last posterior error e′ the gain takes up."};
inline constexpr StageQuantity kMeanGain{correct, "Mean gain", "D", "",
                                         "The mean of the switching gains. Kalman's is 1."};

}  // namespace slamscope::stage
