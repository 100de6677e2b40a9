#pragma once

#include <set>

#include "core/estimators/fusion/inertial_alignment.h"

namespace slamscope {

/// Keeps a PoseFilter joined to a source that starts in an unknown world, pauses, errs, jumps and
/// starts anew. It decides what each pose is: a measurement, an outlier, or part of an alignment.
class PoseFusion {
 public:
  PoseFusion(const Vec3& lever, const FusionOptions& options) : options_(options), lever_(lever) {}

  void configure(const FusionOptions& options) { options_ = options; }
  void predict(std::span<const ImuStep> steps, const ImuModel& imu);
  /// `pose` is of the time that the prediction has reached. Empty unless it corrected the filter.
  std::optional<PoseCorrection> take(const StampedPose& pose, std::vector<Event>& events);

  /// From a source that has seen no parallax yet. Before the first pose, that may show rest.
  void take_attitude(Nanoseconds time, const So3& attitude, std::vector<Event>& events);

  /// The source says that its next poses have another origin and scale.
  void expect_new_world();
  /// It says that they have jumped within its world.
  void expect_jump() { jump_announced_ = true; }

  /// Ends a frame, with an event if the poses have just ceased.
  TrackingState conclude(Nanoseconds time, std::vector<Event>& events);

  const std::optional<PoseFilter>& filter() const { return filter_; }
  /// Whether the filter's link is that of the source's present world.
  bool joined() const { return filter_ && filter_->link() && !probation_; }
  const PoseNoise& noise() const { return noise_; }
  std::size_t bytes() const;

 private:
  /// Why the poses no longer count as of the linked world, to which they may yet return.
  enum class Probation { after_gap, after_leap };

  struct Rejections {
    int count = 0;
    int alike = 0;  ///< The latest in a row that share one error.
    Nanoseconds since = 0;
    Vec6 error = Vec6::Zero();
  };

  bool is_frozen(const StampedPose& pose) const;
  /// For how long a source may be silent before it counts as lost.
  Nanoseconds patience() const;
  bool leaps_from(const Vec6& earlier, const PoseMisfit& misfit) const;
  /// Of the source, or of a prediction that may be off by `metres` more than it knows.
  bool could_be_drift(const PoseMisfit& misfit, double metres = 0) const;

  /// Each says whether the pose is to correct the filter.
  bool admit(const StampedPose& pose, std::vector<Event>& events);
  bool admit_returning(const StampedPose& pose, const PoseMisfit& misfit,
                       std::vector<Event>& events);
  void reject(const StampedPose& pose, const PoseMisfit& misfit, std::vector<Event>& events);
  void follow_jump(const StampedPose& pose, const PoseMisfit& misfit, std::vector<Event>& events);
  void begin_probation(Probation probation, const PoseMisfit& misfit, std::vector<Event>& events);
  void remember(const StampedPose& pose);

  void search(std::vector<Event>& events);
  void rest(std::vector<Event>& events);
  void leave_rest();
  /// Makes `filter`, which is of the first entry's time, the present one, and `span` the window.
  void coast_through(PoseSpan span, PoseFilter filter);
  void adopt(PoseSpan span, const InertialAlignment& alignment, const AlignmentSetup& setup,
             std::vector<Event>& events);
  bool scale_differs(PoseSpan span, const InertialAlignment& alignment) const;
  void tell(const Unobservable& failure, std::vector<Event>& events);
  void end_search();

  FusionOptions options_;
  Vec3 lever_;
  ImuModel imu_;
  std::optional<PoseFilter> filter_;

  std::optional<StampedPose> last_pose_;
  double interval_ = 0;  ///< The usual time between poses, in seconds.
  Trajectory recent_;    ///< The latest poses that corrected the filter.
  PoseNoise noise_;
  Rejections rejections_;
  std::optional<Probation> probation_;
  bool jump_announced_ = false;
  bool silent_ = false;
  bool still_ = false;

  /// It fills while the filter is not joined, and after a return or a jump to check the scale.
  PoseWindow window_;
  bool checks_scale_ = false;
  /// The source has returned so far off that only a fault of the IMU would explain it.
  bool checks_origin_ = false;
  Nanoseconds next_attempt_ = std::numeric_limits<Nanoseconds>::min();
  std::set<Unobservable::Kind> told_;
};

}  // namespace slamscope
