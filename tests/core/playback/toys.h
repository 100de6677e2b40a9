#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "core/playback/engine.h"

namespace slamscope {

/// 20 frames a second of tiny images whose pixels are the frame's number, with an IMU, and with
/// true poses of a body that moves along x at 2 m/s.
struct ToyInput {
  int frames = 120;
  bool imu = true;
  bool truth = true;
  bool measurements = false;
  std::function<void(int frame)> on_decode;  ///< It may throw, or block.
};

std::shared_ptr<const Dataset> toy_dataset(const ToyInput& input = {});

/// An estimator with a front end. Each folds all that it was ever given into its result, so a frame
/// that is skipped, repeated or computed with the wrong values shows in all later ones.
/// Its keys: front.gain, toy.gain, toy.size (not live), toy.trouble, init.from_truth.
const EstimatorInfo& toy_estimator();

/// Every field but the timings, with each number exact.
std::string exact_text(const FrameReport& report);
std::string exact_text(const StateView& view);
std::string exact_text(const RunSnapshot& run);

/// Asks, waits, and asks again.
std::shared_ptr<const FrameReport> await_report(Engine& engine, RunId run, int frame);
std::shared_ptr<const StateView> await_state(Engine& engine, RunId run, int frame);

/// A run's results on one thread, with no checkpoint and nothing evicted.
struct StraightRun {
  StraightRun(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec);

  /// Compares the snapshot and every report, going backwards so that evicted ones are recomputed.
  void expect_same(Engine& engine, RunId run) const;

  std::string snapshot;
  std::vector<std::string> reports;
  std::vector<std::string> states;
};

}  // namespace slamscope
