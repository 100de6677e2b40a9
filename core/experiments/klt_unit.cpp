#include "core/experiments/klt_unit.h"

#include <algorithm>
#include <vector>

#include <opencv2/imgproc.hpp>
#include <opencv2/video/tracking.hpp>

#include "core/experiments/process_usage.h"
#include "core/model/input_error.h"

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

}  // namespace slamscope
