#include "tests/core/playback/toys.h"

#include <limits>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "core/model/parameter_binder.h"
#include "core/model/random.h"

namespace slamscope {
namespace {

class ToyRecording : public Recording {
 public:
  ToyRecording(Streams streams, ToyInput input)
      : Recording(std::move(streams)), input_(std::move(input)) {}

  bool has_images() const override { return !input_.measurements; }
  cv::Mat image(int frame, int /*camera*/) const override {
    if (input_.on_decode) input_.on_decode(frame);
    return {32, 32, CV_8U, cv::Scalar(frame % 256)};
  }
  std::optional<Features> measurements(int frame) const override {
    if (!input_.measurements) return std::nullopt;
    return Features{.tracks = {{.id = 1000 + frame}}};
  }

 private:
  ToyInput input_;
};

struct FrontOptions {
  double gain = 1;

  void declare(ParameterBinder& bind) { bind(gain, {.key = "front.gain", .min = -1, .max = 10}); }
};

class ToyFrontEnd : public FrontEnd {
 public:
  explicit ToyFrontEnd(const ParameterValues& values)
      : options_(with_values(FrontOptions(), values)) {}

  std::unique_ptr<FrontEnd> clone() const override { return std::make_unique<ToyFrontEnd>(*this); }
  void configure(const ParameterValues& values) override {
    options_ = with_values(options_, values);
  }
  std::size_t bytes() const override { return 4000; }

  Features process(const Frame& frame) override {
    if (options_.gain < 0) throw std::runtime_error("negative gain");
    const cv::Mat image = frame.image(0);
    if (image.empty()) return {};
    sum_ += options_.gain * (1 + image.at<std::uint8_t>(0, 0));
    return {.tracks = {{.id = frame.index, .pixel = Vec2(sum_, 0).cast<float>()}}};
  }

 private:
  FrontOptions options_;
  double sum_ = 0;
};

enum class Trouble { none, exception, nan };

struct ToyOptions {
  FrontOptions front;
  double gain = 1;
  int size = 3;
  Trouble trouble = Trouble::none;
  bool from_truth = false;

  void declare(ParameterBinder& bind) {
    front.declare(bind);
    bind(gain, {.key = "toy.gain", .min = 0, .max = 10});
    bind(size, {.key = "toy.size", .min = 1, .max = 9, .live = false});
    bind(trouble, {.key = "toy.trouble", .choices = {"none", "exception", "nan"}});
    bind(from_truth, {.key = std::string(kFromTruthKey), .live = false});
  }
};

class ToyEstimator : public Estimator {
 public:
  explicit ToyEstimator(const EstimatorSetup& setup)
      : options_(with_values(ToyOptions(), setup.values)),
        random_(setup.seed),
        start_(setup.true_start.value_or(VehicleState())) {}

  std::unique_ptr<Estimator> clone() const override {
    return std::make_unique<ToyEstimator>(*this);
  }
  void configure(const ParameterValues& values) override {
    options_ = with_values(options_, values);
  }
  std::size_t bytes() const override { return 4000; }
  StateView inspect() const override { return {.blocks = {{.name = "sum", .values = {sum_}}}}; }

  RunOutcome revise(RunOutcome reported) const override {
    for (StampedPose& pose : reported.trajectory) pose.world_from_body.translation.z() = sum_;
    return reported;
  }

  FrameReport step(const Frame& frame) override {
    if (options_.trouble == Trouble::exception) throw std::runtime_error("asked to throw");
    FrameReport report{.state = TrackingState::tracking};
    sum_ += options_.size * random_.uniform();
    for (const Track& track : frame.features->tracks) {
      sum_ += options_.gain * track.pixel.x();
      report.features.push_back({.id = track.id, .measured = track.pixel});
    }
    // The engine's inputs are shown to the tests as candidates.
    report.candidates = {
        Vec2(static_cast<double>(frame.imu.size()), 0).cast<float>(),
        Vec2(start_.world_from_body.translation.x(), start_.velocity.x()).cast<float>()};
    const double y =
        options_.trouble == Trouble::nan ? std::numeric_limits<double>::quiet_NaN() : 0;
    report.pose = {.world_from_body = {.translation = Vec3(sum_, y, 0)}};
    return report;
  }

 private:
  ToyOptions options_;
  Random random_;
  VehicleState start_;
  double sum_ = 0;
};

/// Builds the text for exact_text. fmt prints the shortest digits that give the same number back.
struct Text {
  std::string text;

  template <typename... Values>
  void line(const Values&... values) {
    (add(values), ...);
    text += '\n';
  }

  template <typename Value>
  void add(const Value& value) {
    if constexpr (std::is_enum_v<Value>) {
      add(static_cast<int>(value));
    } else if constexpr (requires { value.has_value(); }) {
      value ? add(*value) : add("none");
    } else if constexpr (requires { value.rows(); }) {
      for (const auto entry : std::span(value.data(), value.size())) add(entry);
    } else {
      text += fmt::format("{} ", value);
    }
  }
  template <typename Value>
  void add(const std::vector<Value>& values) {
    for (const Value& value : values) add(value);
  }
  void add(const Se3& pose) { line(pose.rotation.quaternion().coeffs(), pose.translation); }
  void add(const StampedPose& pose) { line(pose.time, pose.world_from_body); }
  void add(const PoseEstimate& pose) { line(pose.world_from_body, pose.covariance); }
  void add(const InnovationTest& test) { line(test.nis, test.degrees_of_freedom); }
  void add(const SwitchingReport& s) {
    line(s.psi, s.psi_key, s.psi_per_unit, s.time_varying, s.outside_share, s.chattering,
         s.gain_curve);
  }
  void add(const Event& event) { line(event.severity, event.title, event.cause); }
  void add(const SeriesValue& value) { line(value.series->key, value.value); }
  void add(const Landmark& l) { line(l.id, l.status, l.position, l.covariance); }
  void add(const StateBlock& b) { line(b.name, b.components, b.units, b.values, b.landmark); }
  void add(const FeatureReport& f) {
    line(f.id, f.camera, f.verdict, f.reason, f.predicted, f.measured, f.innovation_covariance,
         f.posterior_error, f.boundary_layer, f.switching_gain, f.inverse_depth,
         f.inverse_depth_sigma, f.times_predicted, f.times_measured);
  }
};

}  // namespace

std::shared_ptr<const Dataset> toy_dataset(const ToyInput& input) {
  Recording::Streams streams{.rig = {.cameras = {{}}}};
  Dataset dataset{.name = "toy"};
  for (int i = 0; i < input.frames; ++i) streams.frame_times.push_back(i * 50 * kMillisecond);
  if (input.imu) streams.rig.imu.emplace();
  for (Nanoseconds t = -3 * kSecond; t <= streams.frame_times.back(); t += 10 * kMillisecond) {
    if (input.imu) streams.imu.push_back({.time = t});
    if (input.truth) {
      const Nanoseconds between = t + 3 * kMillisecond;
      dataset.truth.trajectory.push_back(
          {between, {.translation = Vec3(2 * to_seconds(between), 0, 0)}});
    }
  }
  dataset.recording = std::make_shared<ToyRecording>(std::move(streams), input);
  return std::make_shared<const Dataset>(std::move(dataset));
}

const EstimatorInfo& toy_estimator() {
  static const EstimatorInfo info{
      .name = "toy",
      .needs = {.cameras = 1, .imu = true},
      .parameters = parameters_of(ToyOptions()),
      .presets = {{.name = "loud", .values = {{"toy.gain", 9.0}}}},
      .front_end = FrontEndInfo{"toy", parameters_of(FrontOptions()),
                                [](const Rig&, const ParameterValues& values) {
                                  return std::make_unique<ToyFrontEnd>(values);
                                }},
      .make = [](const EstimatorSetup& setup) { return std::make_unique<ToyEstimator>(setup); }};
  return info;
}

std::string exact_text(const FrameReport& r) {
  Text text;
  text.line(r.frame, r.time, r.state, r.pose, r.metric, r.features, r.candidates, r.gate_sigma,
            r.innovation, r.switching, r.map.all(), r.series, r.events);
  return text.text;
}

std::string exact_text(const StateView& view) {
  Text text;
  text.line(view.blocks);
  return text.text.append(reinterpret_cast<const char*>(view.covariance.data()),
                          view.covariance.size() * sizeof(double));
}

std::string exact_text(const RunSnapshot& run) {
  Text text;
  for (const auto& d : run.frames) {
    text.line(d->frame, d->time, d->state, d->pose, d->metric, d->innovation, d->series, d->events);
  }
  if (run.outcome) text.line(run.outcome->trajectory, run.outcome->map.all());
  return text.text;
}

std::shared_ptr<const FrameReport> await_report(Engine& engine, RunId run, int frame) {
  if (auto report = engine.report(run, frame)) return report;
  engine.wait();
  return engine.report(run, frame);
}

std::shared_ptr<const StateView> await_state(Engine& engine, RunId run, int frame) {
  engine.inspect(run, frame);
  engine.wait();
  return engine.inspect(run, frame);
}

StraightRun::StraightRun(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec) {
  Engine engine(dataset, {.threads = 1, .checkpoint_interval = 1'000'000});
  const RunId id = engine.add_run(spec);
  engine.wait();
  const auto run = engine.run(id);
  EXPECT_TRUE(run->finished());
  snapshot = exact_text(*run);
  for (const auto& digest : run->frames) {
    reports.push_back(exact_text(*engine.report(id, digest->frame)));
    states.push_back(exact_text(*await_state(engine, id, digest->frame)));
  }
}

void StraightRun::expect_same(Engine& engine, RunId run) const {
  engine.wait();
  const auto result = engine.run(run);
  ASSERT_TRUE(exact_text(*result) == snapshot);
  for (int frame = result->last_frame; frame >= result->first_frame; --frame) {
    const auto report = await_report(engine, run, frame);
    ASSERT_NE(report, nullptr) << "frame " << frame;
    ASSERT_EQ(exact_text(*report), reports.at(frame - result->first_frame));
  }
}

}  // namespace slamscope
