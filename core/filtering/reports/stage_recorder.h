#pragma once

#include <functional>
#include <span>

#include "core/filtering/reports/stage_methods.h"
#include "core/filtering/reports/stage_quantities.h"
#include "core/model/imu_sample.h"

namespace slamscope {

struct LandmarkObservation;
struct SwitchingLaw;
struct Vehicle;
enum class Inverse;

/// What an estimator holds of its vehicle between two stages. A σ that it has not is no number.
struct Belief {
  Se3 world_from_body;
  double attitude_sigma = NAN;
  double position_sigma = NAN;
  double velocity_sigma = NAN;
};

/// The vehicle's entries lead `covariance`.
Belief belief_of(const Vehicle& vehicle, const MatX& covariance);
Belief belief_of(const PoseEstimate& pose);

/// Writes down what the stages of one frame do, as they do it. It only reads the estimator.
class StageRecorder {
 public:
  /// `belief` is what the prediction starts from.
  explicit StageRecorder(const Belief& belief);
  /// Goes on with the finished record of an estimator that is part of a larger one.
  explicit StageRecorder(StageReport record);

  void predicted(const StageMethod& method, const Belief& belief, double seconds,
                 std::string_view more = {});
  /// Counts the samples after `begin`, up to `end`.
  void count_imu(std::span<const ImuSample> samples, Nanoseconds begin, Nanoseconds end);
  /// Something other than a stage has changed the belief, for the reason that `why` gives.
  void amended(const Belief& belief, std::string_view why);

  void gated(const StageMethod& method, std::span<const LandmarkObservation> observations,
             const std::function<FeatureId(const LandmarkObservation&)>& id_of);
  void refused(const StageReport::Refusal& refusal) { record_.refusals.push_back(refusal); }

  void corrected(const StageMethod& method, const Belief& belief);
  /// For a filter, which has corrected nothing if it has no `innovation`.
  void corrected(const StageMethod& method, const Belief& belief,
                 const std::optional<InnovationTest>& innovation);
  /// The equations of a switching gain, and its γ.
  void switched(const SwitchingLaw& law, Inverse inverse);

  StageReport::Step& step(FrameStage stage) { return record_.step(stage); }
  /// Says why the stages from `first` on did not run.
  void skip_from(FrameStage first, std::string_view why);
  /// Replaces the number, if it is there already.
  void set(const StageQuantity& quantity, double value, double before = NAN);
  /// The numbers that follow from the report's features, once they are all there.
  void count_features(const FrameReport& report);

  StageReport& record() { return record_; }
  void add_to(FrameReport& report) && { report.parts.add(std::move(record_)); }

 private:
  using Quantities = std::array<const StageQuantity*, 5>;

  /// How far the pose has moved and turned, and its σ before and after.
  void move_to(const Belief& belief, const Quantities& quantities);

  StageReport record_;
  Belief belief_;
};

/// The Mahalanobis gate, or the lack of one, as the report has it.
inline const StageMethod& gate_of(const FrameReport& report) {
  return report.gate_sigma > 0 ? stage::kMahalanobisGate : stage::kOpenGate;
}

}  // namespace slamscope
