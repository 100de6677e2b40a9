#include "core/estimators/particle/weights.h"

#include <algorithm>
#include <limits>

namespace slamscope {

std::optional<std::vector<double>> normalise(std::span<Particle> particles) {
  constexpr double kNever = -std::numeric_limits<double>::infinity();
  double largest = kNever;
  for (Particle& particle : particles) {
    if (!std::isfinite(particle.log_weight)) particle.log_weight = kNever;
    largest = std::max(largest, particle.log_weight);
  }
  if (largest == kNever) return std::nullopt;
  std::vector<double> weights;
  weights.reserve(particles.size());
  double sum = 0;
  for (const Particle& particle : particles)
    sum += weights.emplace_back(std::exp(particle.log_weight - largest));
  const double shift = largest + std::log(sum);
  for (Particle& particle : particles) particle.log_weight -= shift;
  for (double& weight : weights) weight /= sum;
  return weights;
}

double effective_count(std::span<const double> weights) {
  return 1 / VecX::Map(weights.data(), std::ssize(weights)).squaredNorm();
}

std::vector<int> draw_parents(std::span<const double> weights, int count, Random& random) {
  std::vector<int> parents;
  parents.reserve(count);
  const double offset = random.uniform();
  int parent = 0;
  double reached = weights.front();
  for (int i = 0; i < count; ++i) {
    while (reached <= (i + offset) / count && parent + 1 < std::ssize(weights))
      reached += weights[++parent];
    parents.push_back(parent);
  }
  return parents;
}

PoseEstimate mean_pose(std::span<const Particle> particles, std::span<const double> weights) {
  const Se3& reference =
      particles[std::ranges::max_element(weights) - weights.begin()].world_from_body;
  const Eigen::Quaterniond back = reference.rotation.quaternion().conjugate();
  Vec6 mean = Vec6::Zero();
  Mat6 moments = Mat6::Zero();
  for (std::size_t i = 0; i < particles.size(); ++i) {
    if (weights[i] == 0) continue;
    // The cloud is narrow, so twice the quaternion's vector is the rotation vector.
    const Eigen::Quaterniond turn = particles[i].world_from_body.rotation.quaternion() * back;
    Vec6 offset;
    offset << std::copysign(2.0, turn.w()) * turn.vec(),
        particles[i].world_from_body.translation - reference.translation;
    mean += weights[i] * offset;
    moments.noalias() += weights[i] * offset * offset.transpose();
  }
  return {{So3::exp(mean.head<3>()) * reference.rotation, reference.translation + mean.tail<3>()},
          moments - mean * mean.transpose()};
}

}  // namespace slamscope
