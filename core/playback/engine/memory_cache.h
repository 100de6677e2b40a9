#pragma once

#include <cstdint>
#include <deque>
#include <limits>
#include <map>
#include <memory>
#include <mutex>
#include <vector>

namespace slamscope::engine {

struct CacheKey {
  int stream = 0;
  int frame = 0;

  auto operator<=>(const CacheKey&) const = default;
};

/// How one kind of result fares when memory is short.
struct ShelfPolicy {
  /// The shelf that holds the most bytes for its share gives up an entry first.
  double share = 1;
  /// Entries kept whatever the budget, so that a result outlives the trip to whoever asked for it.
  std::size_t min_entries = 0;
  std::size_t max_bytes = std::numeric_limits<std::size_t>::max();
};

/// Immutable results of several kinds under one memory budget. Any thread may use it.
///
/// Within a shelf, eviction is GreedyDual (Young 1994): an entry's rank is its worth plus the rank
/// of the last entry evicted before its last use. With equal worths that is least recently used.
class MemoryCache {
 public:
  using Value = std::shared_ptr<const void>;

  explicit MemoryCache(std::size_t budget) : budget_(budget) {}

  /// The shelf's number. All are added before the cache is shared.
  std::size_t add_shelf(ShelfPolicy policy);

  void put(std::size_t shelf, CacheKey key, Value value, std::size_t bytes, std::int64_t worth);
  /// The entry of the key's stream with the highest frame up to the key's, and no lower than
  /// `earliest`, with its frame. Null if there is none.
  std::pair<Value, int> find(std::size_t shelf, CacheKey key, int earliest);

  /// Counts memory that is held elsewhere against the budget, from the next `put` on.
  void set_reserved(std::size_t bytes);
  std::size_t bytes() const;

 private:
  /// The GreedyDual rank, then the time of last use.
  using Rank = std::pair<std::int64_t, std::int64_t>;

  struct Entry {
    Value value;
    std::size_t bytes = 0;
    std::int64_t worth = 1;
    Rank rank;
  };

  struct Contents {
    ShelfPolicy policy;
    std::map<CacheKey, Entry> entries;
    std::map<Rank, CacheKey> by_rank;
    std::int64_t evicted_rank = 0;
    std::size_t bytes = 0;
  };

  void mark_used(Contents& shelf, CacheKey key, Entry& entry);
  Contents* shelf_to_trim();

  const std::size_t budget_;
  mutable std::mutex mutex_;
  std::deque<Contents> shelves_;
  std::size_t cached_ = 0;
  std::size_t reserved_ = 0;
  std::int64_t uses_ = 0;
};

/// One kind of result in a MemoryCache. `T` has a `bytes()`.
template <typename T>
class Shelf {
 public:
  Shelf(MemoryCache& cache, ShelfPolicy policy) : cache_(&cache), index_(cache.add_shelf(policy)) {}

  void put(CacheKey key, const std::shared_ptr<const T>& value, std::int64_t worth = 1) const {
    cache_->put(index_, key, value, value->bytes(), worth);
  }

  std::shared_ptr<const T> find(CacheKey key) const { return find_latest(key, key.frame).first; }

  std::pair<std::shared_ptr<const T>, int> find_latest(CacheKey key, int earliest) const {
    const auto [value, frame] = cache_->find(index_, key, earliest);
    return {std::static_pointer_cast<const T>(value), frame};
  }

 private:
  MemoryCache* cache_;
  std::size_t index_;
};

}  // namespace slamscope::engine
