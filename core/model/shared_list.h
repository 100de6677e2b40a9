#pragma once

#include <memory>

namespace slamscope {

/// A list that only grows. Copies share all that they have in common, so copying and appending take
/// constant time, and reading an entry logarithmic time (Myers, 1983).
template <typename Value>
class SharedList {
 public:
  int size() const { return last_ ? last_->index + 1 : 0; }

  void push(Value value) {
    const Node* jump = last_.get();
    if (jump != nullptr && jump->jump != nullptr && jump->jump->jump != nullptr &&
        jump->index - jump->jump->index == jump->jump->index - jump->jump->jump->index) {
      jump = jump->jump->jump;
    }
    const int index = size();
    last_ = std::make_shared<Node>(std::move(value), std::move(last_), jump, index);
  }

  const Value& operator[](int index) const {
    const Node* node = last_.get();
    while (node->index > index) node = node->jump->index >= index ? node->jump : node->before.get();
    return node->value;
  }

  /// Calls `visit` with each value, the last first, for as long as it returns true. Lists that
  /// share an entry give the same address for it.
  template <typename Visit>
  void walk_back(const Visit& visit) const {
    for (const Node* node = last_.get(); node != nullptr && visit(node->value);)
      node = node->before.get();
  }

 private:
  struct Node {
    Node(Value own, std::shared_ptr<Node> previous, const Node* far, int place)
        : value(std::move(own)), before(std::move(previous)), jump(far), index(place) {}
    Node(const Node&) = delete;
    Node& operator=(const Node&) = delete;
    /// In a loop, since a long list would overflow the stack.
    ~Node() {
      while (before && std::shared_ptr(before).use_count() == 2) before = std::move(before->before);
    }

    Value value;
    std::shared_ptr<Node> before;
    const Node* jump;
    int index;
  };

  std::shared_ptr<Node> last_;
};

}  // namespace slamscope
