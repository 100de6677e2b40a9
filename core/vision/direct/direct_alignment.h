#pragma once

#include "core/vision/direct/photometric.h"
#include "core/vision/pyramid.h"

namespace slamscope {

/// An image's pixels that have a depth, at each level of its pyramid.
struct DepthReference {
  Pinhole camera;  ///< Of level 0.
  std::vector<DepthPixels> levels;
  double inverse_depth = 1;  ///< The typical one.

  std::size_t bytes() const;
};

struct DirectFit {
  Appearance appearance;
  double overlap = 0;  ///< The share of the reference's pixels that the image holds.
  double fitting = 0;  ///< The share of those that fit.
};

struct AlignmentSettings {
  PhotometricNoise noise;
  int coarsest = 99;
  int finest = 0;
  /// How far the plane may be from zero, over the typical inverse depth. With zero it stays there.
  double plane_sigma = 0;
};

/// Levenberg-Marquardt on the photometric error, from coarse levels to fine ones.
DirectFit align(const DepthReference& reference, const Pyramid& image, Appearance guess,
                const AlignmentSettings& settings);

}  // namespace slamscope
