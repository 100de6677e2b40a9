#include "core/vision/tracking/epipolar_check.h"

#include <algorithm>
#include <array>

#include "core/geometry/algebra/decompositions.h"
#include "core/model/statistics.h"

namespace slamscope {
namespace {

/// How many frames back the comparison reaches. Frames take these in turn.
constexpr std::array<std::size_t, 4> kLags{3, 20, 8, 48};
/// With fewer, eight free numbers fit the strays as well as the rest.
constexpr std::size_t kFewestPairs = 20;

struct RayPair {
  FeatureId id;
  Vec3 then;
  Vec3 now;
};

/// Each pair's Sampson distance from nowᵀ E then = 0, with E fitted by reweighted least squares.
/// On a plane, or with no translation, many E fit every good pair. Any of them will do, since E
/// itself is not used: the check is then lenient, never wrong.
std::vector<double> epipolar_errors(const std::vector<RayPair>& pairs, double tolerance) {
  constexpr int kRounds = 8;
  std::vector<double> errors(pairs.size());
  std::vector<double> weights(pairs.size(), 1);
  Vec<9> e = Vec<9>::LinSpaced(1, 2).array().square();
  for (int round = 0; round < kRounds; ++round) {
    Mat<9, 9> moments = Mat<9, 9>::Zero();
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const Mat3 outer = pairs[i].now * pairs[i].then.transpose();
      const Eigen::Map<const Vec<9>> row(outer.data());
      moments.noalias() += (weights[i] * row).lazyProduct(row.transpose());
    }
    // Inverse iteration finds the eigenvector of the smallest eigenvalue.
    moments.diagonal().array() += 1e-13 * moments.trace();
    const Cholesky<9> factor(moments);
    for (int step = 0; step < 4; ++step) e = factor.solve(e).normalized();

    const Eigen::Map<const Mat3> essential(e.data());
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const Vec3 line = essential * pairs[i].then;
      const double slope =
          line.squaredNorm() + (essential.transpose() * pairs[i].now).squaredNorm();
      errors[i] = std::abs(pairs[i].now.dot(line)) / std::sqrt(slope + 1e-12);
    }
    const double scale = std::max(tolerance / 4, 2 * median(errors));
    std::ranges::transform(errors, weights.begin(),
                           [&](double error) { return 1 / square(1 + square(error / scale)); });
  }
  return errors;
}

}  // namespace

std::vector<FeatureId> EpipolarCheck::find_strays(const Rays& now, double tolerance) const {
  if (past_.empty()) return {};
  const Rays& then = *past_[std::min(kLags[frames_ % kLags.size()], past_.size()) - 1];
  std::vector<RayPair> pairs;
  for (const Bearing& observation : now) {
    const auto before = std::ranges::lower_bound(then, observation.id, {}, &Bearing::id);
    if (before == then.end() || before->id != observation.id) continue;
    pairs.push_back({observation.id, before->ray.cast<double>(), observation.ray.cast<double>()});
  }
  if (pairs.size() < kFewestPairs) return {};

  const std::vector<double> errors = epipolar_errors(pairs, tolerance);
  const double limit = std::max(tolerance, 6 * median(errors));
  std::vector<FeatureId> strays;
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    if (errors[i] > limit) strays.push_back(pairs[i].id);
  }
  return strays;
}

void EpipolarCheck::remember(Rays observations) {
  past_.push_front(std::make_shared<const Rays>(std::move(observations)));
  if (past_.size() > kLags.back()) past_.pop_back();
  ++frames_;
}

std::size_t EpipolarCheck::bytes() const {
  std::size_t total = 0;
  for (const auto& observations : past_) total += observations->capacity() * sizeof(Bearing);
  return total;
}

}  // namespace slamscope
