#pragma once

#include <memory>

namespace slamscope {

/// Owns an object that has a `clone()`, and clones it when it is copied.
template <typename Object>
class Owned {
 public:
  explicit Owned(std::unique_ptr<Object> object) : object_(std::move(object)) {}
  Owned(const Owned& other) : object_(other.object_->clone()) {}
  Object* operator->() const { return object_.get(); }

 private:
  std::unique_ptr<Object> object_;
};

}  // namespace slamscope
