#include "core/estimators/fusion/fusion.h"

#include "core/estimators/fusion/estimated_poses.h"
#include "core/estimators/fusion/fusion_display.h"
#include "core/estimators/fusion/fusion_stages.h"
#include "core/estimators/lsd/lsd.h"
#include "core/estimators/owned.h"
#include "core/estimators/parameter_lists.h"

namespace slamscope {
namespace {

Se3 body_from_camera(const Rig& rig) {
  return rig.cameras.empty() ? Se3{} : rig.cameras.front().body_from_camera;
}

class Fusion final : public Estimator {
 public:
  Fusion(const EstimatorSetup& setup, std::unique_ptr<PoseSource> source)
      : options_(with_values(FusionOptions{}, setup.values)),
        source_(std::move(source)),
        imu_noise_(*setup.rig.imu),
        fusion_(body_from_camera(setup.rig).translation, options_) {}

  std::unique_ptr<Estimator> clone() const override { return std::make_unique<Fusion>(*this); }
  void configure(const ParameterValues& values) override {
    options_ = with_values(options_, values);
    source_->configure(values);
    fusion_.configure(options_);
  }
  std::size_t bytes() const override { return sizeof(*this) + source_->bytes() + fusion_.bytes(); }
  StateView inspect() const override {
    return fusion_.filter() ? fusion_.filter()->inspect() : StateView{};
  }
  RunOutcome revise(RunOutcome reported) const override {
    return {std::move(reported.trajectory), source_->final_map(std::move(reported.map))};
  }

  FrameReport step(const Frame& frame) override {
    FrameReport report{.frame = frame.index, .time = frame.time};
    const SourceNews news = source_->step(frame, report);

    StageClock clock(report.timings);
    if (news.new_world) fusion_.expect_new_world();
    if (news.jumped) fusion_.expect_jump();
    imu_noise_.observe(frame.imu);
    std::optional<Se3> last_pose;
    std::optional<PoseCorrection> correction;
    FusionStages stages(fusion_, time_.value_or(frame.time));
    for (const StampedPose& pose : news.poses) {
      if (last_pose) stages = FusionStages(fusion_, *time_);
      predict(frame, pose.time);
      stages.predicted(frame.imu, pose.time);
      stages.offered(pose.world_from_body, news.poses.size());
      const std::optional<PoseCorrection> made = fusion_.take(pose, report.events);
      stages.taken(made, options_);
      if (made) correction = made;
      last_pose = pose.world_from_body;
    }
    predict(frame, frame.time);
    if (!last_pose) stages.predicted(frame.imu, frame.time);
    std::move(stages).add_to(report);
    if (news.attitude_in_place)
      fusion_.take_attitude(frame.time, *news.attitude_in_place, report.events);
    report.state = fusion_.conclude(frame.time, report.events);

    display_.describe(fusion_, last_pose, correction, options_, report);
    source_->show_map(fusion_.joined()
                          ? std::optional(fusion_.filter()->link()->world_from_source())
                          : std::nullopt,
                      report);
    clock.finish("fuse");
    return report;
  }

 private:
  void predict(const Frame& frame, Nanoseconds until) {
    const std::vector<ImuStep> steps = imu_steps(frame.imu, time_.value_or(until), until);
    fusion_.predict(steps, imu_noise_.model(options_.imu));
    display_.predict(steps);
    time_ = until;
  }

  FusionOptions options_;
  Owned<PoseSource> source_;
  ImuNoise imu_noise_;
  PoseFusion fusion_;
  FusionDisplay display_;
  std::optional<Nanoseconds> time_;
};

bool takes_given_poses(const ParameterValues& values) {
  return std::get<std::string>(values.find(kPoseSourceKey)->second) == kGivenPoses;
}

std::unique_ptr<PoseSource> make_source(const EstimatorSetup& setup) {
  const Se3 mounting = body_from_camera(setup.rig);
  if (takes_given_poses(setup.values)) return std::make_unique<GivenPoses>(mounting.rotation);
  return std::make_unique<EstimatedPoses>(make_lsd(setup), mounting.translation);
}

Variant variant_of(const EstimatorInfo& visual, const ParameterValues& values) {
  const bool given = takes_given_poses(values);
  Variant variant{
      std::string(kPoseSourceKey) + "=" + (given ? std::string(kGivenPoses) : visual.name),
      {.cameras = given ? 0 : visual.needs.cameras, .imu = true}};
  if (given) {
    for (const Parameter& parameter : visual.parameters)
      variant.unused_keys.push_back(parameter.key);
  }
  return variant;
}

Parameter source_choice(const EstimatorInfo& visual) {
  return {.key = std::string(kPoseSourceKey),
          .label = "Poses from",
          .choices = {visual.name, std::string(kGivenPoses)},
          .help =
              "The direct SLAM on the recording's images, or the trajectory given with --poses, "
              "which sets this.",
          .live = false,
          .default_value = visual.name};
}

}  // namespace

EstimatorInfo fusion_info() {
  const EstimatorInfo visual = lsd_info();
  std::vector<Parameter> parameters{source_choice(visual)};
  add_missing(parameters, parameters_of(FusionOptions{}));
  add_missing(parameters, visual.parameters);
  return {
      .name = "fusion",
      .summary = "An SVSF that fuses the IMU with a visual system's poses, and finds their scale",
      .needs = {.imu = true},
      .parameters = parameters,
      .presets = {{"paper",
                   "As published: ten states, the scale from a ratio of displacements, the printed "
                   "gain, which never corrects the velocity, and no gate.",
                   {{"fusion.states", "ten"},
                    {"fusion.start", "ratio"},
                    {"fusion.adapt", false},
                    {"svsf.inverse", "moore-penrose"},
                    {"gate.enabled", false}}}},
      .make =
          [visual](const EstimatorSetup& setup) {
            return std::make_unique<Fusion>(setup, make_source(setup));
          },
      .variant = [visual](const Rig& /*rig*/,
                          const ParameterValues& values) { return variant_of(visual, values); }};
}

}  // namespace slamscope
