#pragma once

#include <cstdint>

#include "core/geometry/matrix.h"

namespace slamscope {

/// A random generator that is one word to copy (SplitMix64). There is no global one: whatever
/// draws numbers owns its generator, so a checkpoint holds it too.
class Random {
 public:
  explicit Random(std::uint64_t seed) : state_(seed) {}

  /// An independent generator for `key`, such as a frame or a landmark. This one is unchanged, so
  /// streams can be made in any order and on any thread.
  Random stream(std::uint64_t key) const;

  std::uint64_t bits();
  /// In [low, high).
  double uniform(double low = 0, double high = 1);
  /// In [0, count).
  int index(int count);
  double gaussian();

  template <int Size>
  Vec<Size> gaussian_vector() {
    Vec<Size> v;
    for (int i = 0; i < Size; ++i) v[i] = gaussian();
    return v;
  }

 private:
  std::uint64_t state_;
};

}  // namespace slamscope
