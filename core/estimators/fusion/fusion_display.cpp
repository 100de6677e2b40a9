#include "core/estimators/fusion/fusion_display.h"

#include <utility>

#include "core/filtering/reports/vehicle_report.h"

namespace slamscope {
namespace {

constexpr Series kScale{"scale", "Scale", "estimate", "m/unit"};
constexpr Series kScaleLow{"scale_low", "Scale", "−3σ", "m/unit"};
constexpr Series kScaleHigh{"scale_high", "Scale", "+3σ", "m/unit"};
constexpr Series kPositionNoise{"pose_noise", "Pose noise", "position", "m"};
constexpr Series kGyroDistrust{"gyro_distrust", "Adapted noise", "gyroscope", "×"};
constexpr Series kAccelDistrust{"accel_distrust", "Adapted noise", "accelerometer", "×"};
constexpr Series kDriftFactor{"drift_factor", "Adapted noise", "drift of the scale", "×"};

struct LayerSeries {
  std::string_view name;
  std::string_view psi_key;
  int first_row = 0;
  std::array<Series, 3> prior;
  std::array<Series, 3> posterior;
  Series psi;
};

constexpr LayerSeries kPositionLayer{
    "Position",
    kPositionPsiKey,
    kPositionRows,
    {{{"position_prior_x", "Position layer", "prior x", "m"},
      {"position_prior_y", "Position layer", "prior y", "m"},
      {"position_prior_z", "Position layer", "prior z", "m"}}},
    {{{"position_posterior_x", "Position layer", "posterior x", "m"},
      {"position_posterior_y", "Position layer", "posterior y", "m"},
      {"position_posterior_z", "Position layer", "posterior z", "m"}}},
    {"position_psi", "Position layer", "ψ", "m"}};
constexpr LayerSeries kAttitudeLayer{
    "Attitude",
    kAttitudePsiKey,
    kAttitudeRows,
    {{{"attitude_prior_x", "Attitude layer", "prior x", "rad"},
      {"attitude_prior_y", "Attitude layer", "prior y", "rad"},
      {"attitude_prior_z", "Attitude layer", "prior z", "rad"}}},
    {{{"attitude_posterior_x", "Attitude layer", "posterior x", "rad"},
      {"attitude_posterior_y", "Attitude layer", "posterior y", "rad"},
      {"attitude_posterior_z", "Attitude layer", "posterior z", "rad"}}},
    {"attitude_psi", "Attitude layer", "ψ", "rad"}};

FusionReport::Layer layer_of(const LayerSeries& series, const SwitchingLaw& law,
                             const Vec6& last_error,
                             const std::optional<PoseCorrection>& correction, FrameReport& report) {
  constexpr int kCurvePoints = 48;
  FusionReport::Layer layer{.name = series.name,
                            .unit = series.psi.unit,
                            .psi = law.psi,
                            .psi_key = series.psi_key,
                            .psi_series = &series.psi};
  report.series.push_back({&series.psi, law.psi});
  double reach = 2 * law.psi;
  for (int axis = 0; axis < 3; ++axis) {
    layer.prior_series[axis] = &series.prior[axis];
    layer.posterior_series[axis] = &series.posterior[axis];
    if (!correction) continue;
    const int row = series.first_row + axis;
    report.series.push_back({&series.prior[axis], correction->prior[row]});
    report.series.push_back({&series.posterior[axis], correction->posterior[row]});
    reach = std::max(reach, 1.2 * std::abs(correction->prior[row]));
  }
  if (correction) layer.gains = correction->gains.segment<3>(series.first_row).cast<float>();

  const double typical = last_error.segment<3>(series.first_row).cwiseAbs().mean();
  layer.gain_curve.reserve(kCurvePoints);
  for (int i = 1; i <= kCurvePoints; ++i) {
    const double error = reach * square(static_cast<double>(i) / kCurvePoints);
    layer.gain_curve.emplace_back(Vec2(error, law.gain(error, typical)).cast<float>());
  }
  return layer;
}

void report_link(const PoseFusion& fusion, FrameReport& report) {
  const PoseFilter& filter = *fusion.filter();
  const double scale = filter.link()->scale;
  const double spread = std::exp(3 * filter.scale_sigma());
  report.series.insert(report.series.end(), {{&kScale, scale},
                                             {&kScaleLow, scale / spread},
                                             {&kScaleHigh, scale * spread},
                                             {&kPositionNoise, fusion.noise().position},
                                             {&kGyroDistrust, filter.distrust()[0]},
                                             {&kAccelDistrust, filter.distrust()[1]},
                                             {&kDriftFactor, filter.drift_factor()}});
}

}  // namespace

void FusionDisplay::predict(std::span<const ImuStep> steps) {
  InertialMatrix unused = InertialMatrix::Zero();
  if (imu_only_) mechanise(*imu_only_, steps, unused);
}

void FusionDisplay::describe(const PoseFusion& fusion, const std::optional<Se3>& pose,
                             const std::optional<PoseCorrection>& correction,
                             const FusionOptions& options, FrameReport& report) {
  const std::optional<PoseFilter>& filter = fusion.filter();
  if (filter) report_vehicle(filter->vehicle(), filter->covariance(), report);
  if (correction) report.innovation = InnovationTest{correction->nis, 6};
  if (fusion.joined()) {
    report_link(fusion, report);
    if (!imu_only_) imu_only_ = filter->vehicle();
  }

  if (imu_only_) imu_path_.push(imu_only_->world_from_body.translation.cast<float>());
  if (pose && fusion.joined()) {
    vision_path_.push(filter->body_at(*pose).translation.cast<float>());
    vision_path_open_ = true;
  } else if (report.state != TrackingState::tracking && std::exchange(vision_path_open_, false)) {
    vision_path_.push(Vec3f::Constant(std::numeric_limits<float>::quiet_NaN()));
  }

  FusionReport part{.paths = {{"IMU only", imu_path_}, {"vision only", vision_path_}}};
  if (options.gain == FusionGain::svsf) {
    const Vec6 last_error = correction ? correction->earlier : Vec6::Zero();
    part.layers = {
        layer_of(kPositionLayer, options.position_law(), last_error, correction, report),
        layer_of(kAttitudeLayer, options.attitude_law(), last_error, correction, report)};
  }
  report.parts.add(std::move(part));
}

}  // namespace slamscope
