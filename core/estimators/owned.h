#pragma once

#include <memory>

namespace slamscope {

/// Owns an object that has a `copy()` or a `clone()`, and calls that when it is copied.
template <typename Object>
class Owned {
 public:
  explicit Owned(std::unique_ptr<Object> object) : object_(std::move(object)) {}
  Owned(const Owned& other) {
    if constexpr (requires { object_->copy(); }) {
      object_ = other.object_->copy();
    } else {
      object_ = other.object_->clone();
    }
  }
  Object* operator->() const { return object_.get(); }

 private:
  std::unique_ptr<Object> object_;
};

}  // namespace slamscope
