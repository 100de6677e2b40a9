#include "core/vision/direct/direct_alignment.h"

#include <algorithm>

namespace slamscope {
namespace {

constexpr int kUnknowns = PhotometricSystem::kSize;
constexpr double kFewestPixels = 30;

/// Solves a positive definite system in place, by Gauss and Jordan.
Vec<kUnknowns> solved(Mat<kUnknowns, kUnknowns> matrix, Vec<kUnknowns> right) {
  for (int i = 0; i < kUnknowns; ++i) {
    for (int row = 0; row < kUnknowns; ++row) {
      if (row == i) continue;
      const double factor = matrix(row, i) / matrix(i, i);
      matrix.row(row) -= factor * matrix.row(i);
      right[row] -= factor * right[i];
    }
  }
  return right.cwiseQuotient(matrix.diagonal());
}

/// Neighbouring residuals share their errors, so the image counts as this many pixels in all.
Vec<kUnknowns> step_of(const PhotometricSystem& system, const Appearance& now,
                       const Appearance& guess, double plane_sigma, double damping) {
  constexpr double kIndependentPixels = 500;
  // A blurred or misplaced image is best explained by no contrast at all.
  constexpr double kGainSigma = 0.02;
  const double share = kIndependentPixels / system.seen;
  Mat<kUnknowns, kUnknowns> hessian = share * system.hessian;
  Vec<kUnknowns> gradient = share * system.gradient;
  hessian.diagonal() = (1 + damping) * hessian.diagonal().array() + 1e-9;
  hessian(6, 6) += 1 / square(kGainSigma);
  gradient[6] += (now.gain - guess.gain) / square(kGainSigma);
  const double firmness = 1 / square(std::max(plane_sigma, 1e-12));
  hessian.diagonal().tail<3>().array() += firmness;
  gradient.tail<3>() += firmness * now.plane;
  return -solved(hessian, gradient);
}

Appearance stepped(const Appearance& appearance, const Vec<kUnknowns>& step) {
  return {Se3::exp(step.head<6>()) * appearance.image_from_reference, appearance.gain + step[6],
          appearance.offset + step[7], appearance.plane + step.tail<3>()};
}

}  // namespace

std::size_t DepthReference::bytes() const {
  std::size_t total = 0;
  for (const DepthPixels& level : levels)
    total += level.packs().capacity() * sizeof(DepthPixels::Pack);
  return total;
}

DirectFit align(const DepthReference& reference, const Pyramid& image, Appearance guess,
                const AlignmentSettings& settings) {
  constexpr double kSmallestStep = 0.02;  // In pixels of the level.
  DirectFit fit{guess};
  for (int level = std::min(settings.coarsest, static_cast<int>(reference.levels.size()) - 1);
       level >= settings.finest; --level) {
    const DepthPixels& pixels = reference.levels[level];
    const Pinhole camera = reference.camera.at_level(level);
    const auto system_at = [&](const Appearance& appearance) {
      return linearise(pixels, image[level], camera, appearance, settings.noise);
    };
    const double plane_sigma = level <= 2 ? settings.plane_sigma * reference.inverse_depth : 0;
    PhotometricSystem system = system_at(fit.appearance);
    double damping = 0;
    for (int iteration = 0;
         iteration < 5 + 6 * level && system.seen >= kFewestPixels && damping < 1; ++iteration) {
      const Vec<kUnknowns> step = step_of(system, fit.appearance, guess, plane_sigma, damping);
      if (!step.allFinite()) break;
      const Appearance next = stepped(fit.appearance, step);
      const PhotometricSystem there = system_at(next);
      if (there.seen >= kFewestPixels &&
          there.cost / there.seen < 1.005 * system.cost / system.seen) {
        fit.appearance = next;
        system = there;
        damping /= 10;
      } else {
        damping = std::max(10 * damping, 0.02);
      }
      if ((step.head<3>().norm() + reference.inverse_depth * step.segment<3>(3).norm()) *
              camera.focal_length.x() <
          kSmallestStep * (1 + level))
        break;
    }
    const double seen = std::max(system.seen, kFewestPixels);
    fit = {fit.appearance, system.seen / std::max(1, pixels.size()), system.fitting / seen};
    guess.gain = fit.appearance.gain;
  }
  return fit;
}

}  // namespace slamscope
