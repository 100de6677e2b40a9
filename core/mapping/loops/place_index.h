#pragma once

#include <array>

#include "core/mapping/map/global_map.h"

namespace slamscope {

/// How much a keyframe looks like a view.
struct Likeness {
  int keyframe = 0;
  int votes = 0;  ///< The view's descriptors that have a close one there.
};

/// Finds keyframes by their looks, and needs no vocabulary: stretches of a descriptor's own bits
/// are its words (multi-index hashing). Entries lie in immutable blocks that all copies share.
class PlaceIndex {
 public:
  /// Entries of keyframes that have left `map` are dropped on the way.
  void add(const GlobalMap& map, int keyframe);
  /// The most alike first.
  std::vector<Likeness> query(const GlobalMap& map, const View& view) const;

  std::size_t bytes() const;

 private:
  static constexpr int kWords = 8;

  struct Entry {
    std::uint16_t word = 0;
    std::uint16_t keypoint = 0;
    int keyframe = 0;
  };
  /// For each of a descriptor's words, the entries in order of it.
  using Block = std::array<std::vector<Entry>, kWords>;

  /// Oldest first, each over twice the size of the next.
  std::vector<std::shared_ptr<const Block>> blocks_;
};

}  // namespace slamscope
