#pragma once

#include <memory>
#include <typeindex>
#include <vector>

namespace slamscope {

/// What only some methods report, such as keyframes or particles: at most one part of each type.
/// Parts are plain, immutable data that copies share. A part's `bytes()` is the memory that it adds
/// to the parts of the frames before.
class ReportParts {
 public:
  template <typename Part>
  void add(Part part) {
    bytes_ += part.bytes();
    entries_.push_back({typeid(Part), std::make_shared<const Part>(std::move(part))});
  }

  /// Null if there is none.
  template <typename Part>
  std::shared_ptr<const Part> find() const {
    for (const Entry& entry : entries_) {
      if (entry.type == typeid(Part)) return std::static_pointer_cast<const Part>(entry.part);
    }
    return nullptr;
  }

  std::size_t bytes() const { return bytes_; }

 private:
  struct Entry {
    std::type_index type;
    std::shared_ptr<const void> part;
  };

  std::vector<Entry> entries_;
  std::size_t bytes_ = 0;
};

}  // namespace slamscope
