#include "core/experiments/benchmarks/benchmark.h"

#include <algorithm>
#include <map>
#include <vector>

#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "core/experiments/benchmarks/process_usage.h"
#include "core/experiments/benchmarks/retuning.h"
#include "core/experiments/run_tables.h"
#include "core/model/input_error.h"
#include "core/playback/stopwatch.h"

namespace slamscope {
namespace {

constexpr int kPairs = 50;
constexpr int kCorners = 200;
constexpr int kTopLevel = 3;
constexpr int kWindow = 21;

struct ImagePair {
  cv::Mat previous;
  cv::Mat current;
  std::vector<cv::Point2f> corners;
};

std::vector<ImagePair> sample_pairs(const Recording& recording) {
  std::vector<ImagePair> pairs;
  const int stride = 1 + recording.frame_count() / kPairs;
  for (int frame = 1; frame < recording.frame_count(); frame += stride) {
    try {
      ImagePair pair{recording.image(frame - 1, 0), recording.image(frame, 0)};
      cv::goodFeaturesToTrack(pair.previous, pair.corners, kCorners, 0.01, 10);
      if (!pair.corners.empty()) pairs.push_back(std::move(pair));
    } catch (const InputError&) {
      continue;  // The run reports the unreadable image.
    }
  }
  return pairs;
}

constexpr std::size_t kMaxDecodedBytes = 512 * kMegabyte;

/// Another recording, with the images that a run begins with held in memory.
class DecodedRecording : public Recording {
 public:
  DecodedRecording(std::shared_ptr<const Recording> source, const RunSpec& spec)
      : Recording(source->streams()),
        source_(std::move(source)),
        last_frame_(spec.first_frame - 1) {
    const int cameras = spec.estimator->variant_for(rig(), spec.values).needs.cameras;
    const int last = spec.last_frame.value_or(frame_count() - 1);
    for (std::size_t bytes = 0; last_frame_ < last && bytes < kMaxDecodedBytes;) {
      ++last_frame_;
      for (int camera = 0; camera < cameras; ++camera) {
        try {
          const cv::Mat pixels = source_->image(last_frame_, camera);
          images_[{last_frame_, camera}] = pixels;
          bytes += pixels.total();
        } catch (const InputError&) {
          continue;  // It will fail again in the run, which reports it.
        }
      }
    }
  }

  int last_frame() const { return last_frame_; }

  bool has_images() const override { return source_->has_images(); }
  cv::Mat image(int frame, int camera) const override {
    const auto held = images_.find({frame, camera});
    return held == images_.end() ? source_->image(frame, camera) : held->second;
  }
  std::optional<Features> measurements(int frame) const override {
    return source_->measurements(frame);
  }

 private:
  std::shared_ptr<const Recording> source_;
  int last_frame_;
  std::map<std::pair<int, int>, cv::Mat> images_;
};

double total_of(std::span<const StageTime> stages) {
  double seconds = 0;
  for (const StageTime& stage : stages) seconds += stage.stage == kDecodeStage ? 0 : stage.seconds;
  return seconds;
}

/// Of the engine's one run, which is given `spec`.
PassCost time_pass(Engine& engine, const RunSpec& spec, const Progress& progress) {
  const EngineCounters before = engine.counters();
  const double cpu_start = process_cpu_seconds();
  const Stopwatch wall;
  if (engine.runs().empty()) {
    engine.add_run(spec);
  } else {
    engine.change_run(engine.runs().front()->id, spec);
  }
  const auto frames = static_cast<int>(finish_runs(engine, progress).back()->frames.size());
  const EngineCounters after = engine.counters();
  return {.frames = frames,
          .wall_seconds = wall.seconds() / frames,
          .cpu_seconds = (process_cpu_seconds() - cpu_start) / frames,
          .images_decoded = after.images_decoded - before.images_decoded,
          .frames_tracked = after.frames_tracked - before.frames_tracked};
}

}  // namespace

std::optional<double> measure_klt_unit(const Recording& recording) {
  if (!recording.has_images()) return std::nullopt;
  cv::setNumThreads(0);
  const std::vector<ImagePair> pairs = sample_pairs(recording);
  if (pairs.empty()) return std::nullopt;

  const cv::Size window(kWindow, kWindow);
  std::vector<cv::Mat> previous;
  std::vector<cv::Mat> current;
  std::vector<cv::Point2f> tracked;
  std::vector<std::uint8_t> found;
  std::vector<float> errors;
  // Processor time is wall time on an idle machine, and other load cannot inflate the unit.
  const auto pass = [&] {
    double seconds = 0;
    for (const ImagePair& pair : pairs) {
      cv::buildOpticalFlowPyramid(pair.previous, previous, window, kTopLevel);
      const double start = process_cpu_seconds();
      cv::buildOpticalFlowPyramid(pair.current, current, window, kTopLevel);
      cv::calcOpticalFlowPyrLK(previous, current, pair.corners, tracked, found, errors, window,
                               kTopLevel);
      seconds += process_cpu_seconds() - start;
    }
    return seconds / static_cast<double>(pairs.size());
  };
  return std::min({pass(), pass(), pass()});
}

Benchmark run_benchmark(const std::shared_ptr<const Dataset>& dataset, const RunSpec& spec,
                        int threads, const Progress& progress) {
  Benchmark result;
  {
    reset_peak_resident_bytes();
    Engine engine(dataset, headless_options(threads));
    result.whole = time_pass(engine, spec, progress);
    result.peak_bytes = peak_resident_bytes();
    const auto run = engine.runs().front();
    result.stages = mean_stage_times(*run);
    RunSnapshot beginning = *run;
    beginning.frames = run->frames.first((run->frames.size() + 9) / 10);
    result.growth = total_of(result.stages) / total_of(mean_stage_times(beginning));
    result.summary = summarise(*run, *dataset);
  }

  const auto recording = std::make_shared<const DecodedRecording>(dataset->recording, spec);
  const auto decoded = std::make_shared<Dataset>(*dataset);
  decoded->recording = recording;
  RunSpec shortened = spec;
  shortened.last_frame = recording->last_frame();
  Engine engine(decoded, {.threads = threads});
  result.without_decoding = time_pass(engine, shortened, progress);
  const std::optional<ParameterChange> change = typical_change(shortened);
  result.changed = change ? change->key : "the seed";
  if (change) {
    shortened.set(change->key, change->value);
  } else {
    ++shortened.seed;
  }
  result.retuned = time_pass(engine, shortened, progress);
  if (const auto another = typical_change(shortened)) {
    result.from_here = time_changes_from_here(engine, engine.runs().front()->id, *another);
  }
  return result;
}

}  // namespace slamscope
