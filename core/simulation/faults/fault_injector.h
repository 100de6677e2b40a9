#pragma once

#include <span>
#include <vector>

#include "core/model/dataset.h"
#include "core/model/random.h"
#include "core/simulation/fault.h"

namespace slamscope {

/// The first frame whose data shows whether a fault of this kind begins or ends at `seconds`, or
/// the number of frames if there is none. A frame's IMU samples reach a little beyond its time.
int first_frame_reached(const Recording& recording, FaultKind kind, double seconds);

/// The order in which faults take effect, which also gives each its random numbers.
std::vector<Fault> in_order_of_start(std::vector<Fault> faults);

/// Applies faults to a recording's data. It has no state: what happens to a feature depends only on
/// the generator, the frame and the feature's id, so frames can be spoilt in any order.
class FaultInjector {
 public:
  /// `recording` must outlive it.
  FaultInjector(const Recording& recording, std::vector<Fault> faults, Random random);

  /// Adds the bias jumps in force at the sample's time.
  void spoil_imu(ImuSample& sample) const;
  void spoil_aiding(AidingSamples& samples) const;
  /// `image` is not written to.
  cv::Mat spoil_image(cv::Mat image, int frame) const;
  void spoil_features(Features& features, int frame) const;

 private:
  struct Armed {
    Fault fault;
    Nanoseconds begin = 0;
    Nanoseconds end = 0;
    Random random;
    Vec3 offset = Vec3::Zero();  ///< Of the kinds that add a constant.

    bool covers(Nanoseconds time) const { return time >= begin && time < end; }
  };

  Nanoseconds time_of(int frame) const;
  /// How far a feature is moved. `id` tells it from the others of its frame, and `lasting_id` is
  /// the same from one frame to the next.
  Vec2 pixel_error(const Armed& armed, int frame, std::uint64_t id, std::uint64_t lasting_id) const;
  void move_features(const Armed& armed, Features& features, int frame) const;

  const Recording* recording_;
  std::vector<Armed> faults_;
};

/// `dataset` with faults that belong to its recording. The true biases include the jumps.
Dataset with_faults(Dataset dataset, const std::vector<Fault>& faults, Random random);

/// The faults that with_faults gave a recording.
std::span<const Fault> faults_within(const Recording& recording);

}  // namespace slamscope
