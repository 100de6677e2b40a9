// An estimator of your own: the attitude from the gyroscope, and no position.
// Usage: gyro_attitude INPUT OUT_FOLDER

#include <iostream>

#include "core/experiments/headless.h"
#include "core/experiments/run_files.h"
#include "core/filtering/imu_propagation.h"
#include "core/model/parameter_binder.h"
#include "core/playback/input.h"

namespace slamscope {
namespace {

struct Options {
  double rest_seconds = 1;

  void declare(ParameterBinder& bind) {
    bind(rest_seconds, {.key = "gyro.rest",
                        .label = "Rest",
                        .unit = "s",
                        .min = 0,
                        .max = 10,
                        .help = "The mean rate over this first stretch is taken for the bias."});
  }
};

class GyroAttitude final : public Estimator {
 public:
  explicit GyroAttitude(const EstimatorSetup& setup)
      : options_(with_values(Options{}, setup.values)) {}

  std::unique_ptr<Estimator> clone() const override {
    return std::make_unique<GyroAttitude>(*this);
  }
  void configure(const ParameterValues& values) override {
    options_ = with_values(options_, values);
  }
  std::size_t bytes() const override { return sizeof(*this); }

  FrameReport step(const Frame& frame) override {
    for (const ImuStep& piece : imu_steps(frame.imu, time_.value_or(frame.time), frame.time)) {
      elapsed_ += piece.seconds;
      if (elapsed_ <= options_.rest_seconds) {
        bias_ += (piece.gyro - bias_) * piece.seconds / elapsed_;
      } else {
        world_from_body_ = world_from_body_ * So3::exp((piece.gyro - bias_) * piece.seconds);
      }
    }
    time_ = frame.time;
    return {.state = TrackingState::coasting, .pose = PoseEstimate{{world_from_body_}}};
  }

 private:
  Options options_;
  std::optional<Nanoseconds> time_;
  double elapsed_ = 0;
  Vec3 bias_ = Vec3::Zero();
  So3 world_from_body_;
};

void run(const std::string& input, const std::filesystem::path& out) {
  const EstimatorInfo info{
      .name = "gyro",
      .summary = "The attitude from the gyroscope alone",
      .needs = {.imu = true},
      .parameters = parameters_of(Options{}),
      .make = [](const EstimatorSetup& setup) { return std::make_unique<GyroAttitude>(setup); }};

  Engine engine(open_input({input}));
  engine.add_run(default_run(info));
  const auto result = finish_runs(engine).front();
  write_run_files(out, *result, summarise(*result, engine.dataset()), engine.dataset());
}

}  // namespace
}  // namespace slamscope

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw std::invalid_argument("usage: gyro_attitude INPUT OUT_FOLDER");
    slamscope::run(argv[1], argv[2]);
    return 0;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
