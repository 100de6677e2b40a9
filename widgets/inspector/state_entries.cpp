#include "widgets/inspector/state_entries.h"

#include "widgets/style/text.h"

namespace slamscope {

QString StateEntry::name() const {
  return (to_qt(block->name) + " " + to_qt(block->components[component])).trimmed();
}

std::vector<StateEntry> entries_of(const StateView& state) {
  std::vector<StateEntry> entries;
  for (const StateBlock& block : state.blocks) {
    for (std::size_t component = 0; component < block.components.size(); ++component) {
      const auto row = std::ssize(entries);
      entries.push_back(
          {&block, component, row < state.covariance.rows() ? state.covariance(row, row) : NAN});
    }
  }
  return entries;
}

}  // namespace slamscope
