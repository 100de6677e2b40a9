#pragma once

#include "core/estimators/lsd/depth_map.h"
#include "core/model/dense_report.h"

namespace slamscope {

/// What is kept of a keyframe once the next has taken its place. Its lengths are in its own unit.
struct FinishedKeyframe {
  FinishedKeyframe(int index, const DepthMap& depths);

  int frame = 0;
  Pyramid image;  ///< Without the finest level, as is the next.
  DepthReference reference;
  cv::Mat1f inverse_depths;  ///< Of the cells, where they are well known; else zero.
  cv::Mat1f thumbnail;
  std::shared_ptr<const std::vector<DenseReport::CloudPoint>> cloud;

  std::size_t bytes() const;
};

std::shared_ptr<const std::vector<DenseReport::CloudPoint>> cloud_of(const DepthMap& depths);

/// A blurred miniature of zero mean and unit norm: the product of two is their correlation.
cv::Mat1f thumbnail_of(const Pyramid& image);

/// How two keyframes lie to each other.
struct Constraint {
  int from = 0;
  int to = 0;
  Sim3 from_to;
  Vec<7> weights;
  int pixels = 0;
};

/// One over the usual error of a good alignment, in a scene of this inverse depth.
Vec<7> constraint_weights(double inverse_depth);

struct KeyframeAlignment {
  std::vector<Constraint> constraints;  ///< One each way, or none.
  std::string reason;
};

/// Aligns two keyframes on Sim(3), each by its own depths, and accepts the result if the two agree
/// (Engel, Schöps and Cremers, 2014, section 3.5). The constraints name `a` 0 and `b` 1.
KeyframeAlignment align_keyframes(const FinishedKeyframe& a, const FinishedKeyframe& b,
                                  const Sim3& a_from_b, const LsdOptions& options);

}  // namespace slamscope
