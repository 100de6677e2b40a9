#include "core/simulation/texture_store.h"

namespace slamscope {

Texture TextureStore::of(std::size_t face) {
  constexpr int kMostTexels = 100'000'000;
  const std::scoped_lock lock(mutex_);
  if (const auto known = textures_.find(face); known != textures_.end()) return known->second;
  for (; texels_ > kMostTexels; oldest_first_.pop_front()) {
    texels_ -= textures_.extract(oldest_first_.front()).mapped().size().area();
  }
  Texture texture(world_->paint(world_->scene, face, random_));
  texels_ += texture.size().area();
  oldest_first_.push_back(face);
  textures_.emplace(face, texture);
  return texture;
}

}  // namespace slamscope
