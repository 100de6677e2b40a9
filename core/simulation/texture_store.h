#pragma once

#include <deque>
#include <map>
#include <mutex>

#include "core/simulation/texture.h"
#include "core/simulation/world.h"

namespace slamscope {

/// Paints a face when it is first seen, so that opening takes no time and a world can be of any
/// size. The oldest textures are dropped when there are too many. Any thread may use it.
class TextureStore {
 public:
  /// `world` must outlive it.
  TextureStore(const World& world, Random random) : world_(&world), random_(random) {}

  Texture of(std::size_t face);

 private:
  const World* world_;
  Random random_;
  std::mutex mutex_;
  std::map<std::size_t, Texture> textures_;
  std::deque<std::size_t> oldest_first_;
  int texels_ = 0;
};

}  // namespace slamscope
