#include "core/model/random.h"

#include <cmath>

namespace slamscope {

Random Random::stream(std::uint64_t key) const {
  const std::uint64_t own = Random(state_).bits();
  return Random(Random(own ^ Random(~key).bits()).bits());
}

std::uint64_t Random::bits() {
  std::uint64_t z = state_ += 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

double Random::uniform(double low, double high) {
  return low + (high - low) * static_cast<double>(bits() >> 11) * 0x1p-53;
}

int Random::index(int count) { return static_cast<int>(uniform() * count); }

double Random::gaussian() {
  const double radius = std::sqrt(-2 * std::log(1 - uniform()));
  return radius * std::cos(uniform(0, 2 * std::numbers::pi));
}

}  // namespace slamscope
