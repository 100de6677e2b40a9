#include "core/playback/engine/memory_cache.h"

namespace slamscope::engine {

std::size_t MemoryCache::add_shelf(ShelfPolicy policy) {
  shelves_.push_back({.policy = policy});
  return shelves_.size() - 1;
}

void MemoryCache::put(std::size_t shelf, CacheKey key, Value value, std::size_t bytes,
                      std::int64_t worth) {
  std::vector<Value> evicted;  // Freed after the lock is released.
  const std::scoped_lock lock(mutex_);
  Contents& contents = shelves_[shelf];
  const auto [entry, added] =
      contents.entries.try_emplace(key, Entry{std::move(value), bytes, worth});
  mark_used(contents, key, entry->second);
  if (added) {
    contents.bytes += bytes;
    cached_ += bytes;
  }

  while (Contents* trimmed = shelf_to_trim()) {
    const auto lowest = trimmed->by_rank.extract(trimmed->by_rank.begin());
    Entry victim = std::move(trimmed->entries.extract(lowest.mapped()).mapped());
    trimmed->evicted_rank = lowest.key().first;
    trimmed->bytes -= victim.bytes;
    cached_ -= victim.bytes;
    evicted.push_back(std::move(victim.value));
  }
}

std::pair<MemoryCache::Value, int> MemoryCache::find(std::size_t shelf, CacheKey key,
                                                     int earliest) {
  const std::scoped_lock lock(mutex_);
  Contents& contents = shelves_[shelf];
  const auto after = contents.entries.upper_bound(key);
  if (after == contents.entries.begin()) return {};
  auto& [found, entry] = *std::prev(after);
  if (found < CacheKey{key.stream, earliest}) return {};
  mark_used(contents, found, entry);
  return {entry.value, found.frame};
}

void MemoryCache::set_reserved(std::size_t bytes) {
  const std::scoped_lock lock(mutex_);
  reserved_ = bytes;
}

std::size_t MemoryCache::bytes() const {
  const std::scoped_lock lock(mutex_);
  return cached_ + reserved_;
}

void MemoryCache::mark_used(Contents& shelf, CacheKey key, Entry& entry) {
  shelf.by_rank.erase(entry.rank);
  entry.rank = {shelf.evicted_rank + entry.worth, ++uses_};
  shelf.by_rank.emplace(entry.rank, key);
}

MemoryCache::Contents* MemoryCache::shelf_to_trim() {
  const auto load = [](const Contents& shelf) {
    return static_cast<double>(shelf.bytes) / shelf.policy.share;
  };
  Contents* fullest = nullptr;
  for (Contents& shelf : shelves_) {
    if (shelf.entries.size() <= shelf.policy.min_entries) continue;
    if (shelf.bytes > shelf.policy.max_bytes) return &shelf;
    if (fullest == nullptr || load(shelf) > load(*fullest)) fullest = &shelf;
  }
  return cached_ + reserved_ > budget_ ? fullest : nullptr;
}

}  // namespace slamscope::engine
