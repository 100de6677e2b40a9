#pragma once

#include <deque>

#include "core/filtering/initialisers/initialiser.h"

namespace slamscope {

/// The standstill that a run begins with. A state without biases must take them from here, so all
/// of it is averaged, but for its last second, in which the motion may have begun unseen.
class FirstRest {
 public:
  explicit FirstRest(const Start& start) : first_(start.state) {}

  /// False once the vehicle moves.
  bool lasts(const Frame& frame);
  /// The state at the first of `frames`, from which a filter can catch up.
  InitialState state(const ImuNoiseOptions& imu) const;
  const std::deque<Frame>& frames() const { return frames_; }

 private:
  InitialState first_;
  RestDetector rest_;
  std::deque<Frame> frames_;
  ImuStep sum_;  ///< Of the steps before them, each weighted by its time.
};

}  // namespace slamscope
