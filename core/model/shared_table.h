#pragma once

#include <array>
#include <atomic>
#include <memory>
#include <vector>

namespace slamscope {

/// Values by small whole numbers, with gaps. A copy shares them all, and a change then copies only
/// the value and the page that it is on, so checkpoints and reports of a large map are cheap.
/// Copies may be used on different threads.
template <typename Value>
class SharedTable {
 public:
  /// One past the largest id that was ever set.
  int end() const { return end_; }
  int size() const { return size_; }

  /// Null if there is none.
  const Value* find(int id) const {
    if (id < 0 || id >= end_ || !pages_[id / kPageSize]) return nullptr;
    return pages_[id / kPageSize]->values[id % kPageSize].get();
  }
  /// There must be one.
  const Value& operator[](int id) const { return *pages_[id / kPageSize]->values[id % kPageSize]; }
  /// There must be one. The reference is this table's own until the table is next copied.
  Value& edit(int id) { return own(own(pages_[id / kPageSize]).values[id % kPageSize]); }

  void set(int id, Value value) {
    end_ = std::max(end_, id + 1);
    pages_.resize((end_ + kPageSize - 1) / kPageSize);
    Page& page = own(pages_[id / kPageSize]);
    if (!page.values[id % kPageSize]) {
      ++page.used;
      ++size_;
    }
    page.values[id % kPageSize] = std::make_shared<Value>(std::move(value));
  }
  /// Returns its id, which no value has had before.
  int add(Value value) {
    set(end_, std::move(value));
    return end_ - 1;
  }
  void erase(int id) {
    if (find(id) == nullptr) return;
    Page& page = own(pages_[id / kPageSize]);
    page.values[id % kPageSize].reset();
    --size_;
    if (--page.used == 0) pages_[id / kPageSize].reset();
  }

  /// Those that have a value, in order.
  std::vector<int> ids() const { return changed_since({}); }

  /// The ids that were set, edited or erased since this table was copied from `earlier`, in order.
  std::vector<int> changed_since(const SharedTable& earlier) const {
    std::vector<int> changed;
    for (int page = 0; page < std::ssize(pages_); ++page) {
      const bool was_there = page < std::ssize(earlier.pages_);
      if (pages_[page] == (was_there ? earlier.pages_[page] : nullptr)) continue;
      for (int id = page * kPageSize; id < (page + 1) * kPageSize; ++id) {
        if (find(id) != earlier.find(id)) changed.push_back(id);
      }
    }
    return changed;
  }

  /// What a copy takes.
  std::size_t index_bytes() const { return pages_.size() * sizeof(pages_.front()); }

 private:
  static constexpr int kPageSize = 64;

  struct Page {
    std::array<std::shared_ptr<Value>, kPageSize> values;
    int used = 0;
  };

  template <typename T>
  static T& own(std::shared_ptr<T>& shared) {
    if (!shared) {
      shared = std::make_shared<T>();
    } else if (const std::shared_ptr<T> probe = shared; probe.use_count() > 2) {
      // Taking the probe orders this thread after the one that let go last; the count does not.
      shared = std::make_shared<T>(*probe);
    }
    return *shared;
  }

  std::vector<std::shared_ptr<Page>> pages_;
  int end_ = 0;
  int size_ = 0;
};

}  // namespace slamscope
