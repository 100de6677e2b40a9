#include "core/simulation/faults/fault_yaml.h"

#include <fmt/core.h>

namespace slamscope {

Fault read_fault(const YamlNode& node) {
  Fault fault;
  if (node.is_scalar()) {
    at_node(node, [&] { fault = parse_fault(node.text()); });
    return fault;
  }
  const YamlNode& kind = node.at("kind");
  at_node(kind, [&, &name = kind.text()] { fault = default_fault(find_fault_kind(name)); });
  for (const YamlNode& entry : node.entries()) {
    if (entry.key() == "from") {
      fault.from = entry.number();
    } else if (entry.key() == "to") {
      if (!entry.is_null()) fault.to = entry.number();
    } else if (entry.key() != "kind") {
      at_node(entry, [&, &text = entry.text()] { fault.set(entry.key(), text); });
    }
  }
  at_node(node, [&] { check_fault(fault); });
  return fault;
}

std::string fault_yaml(const Fault& fault) {
  const FaultInfo& info = info_of(fault.kind);
  std::string text = fmt::format("{{kind: {}, from: {}", info.name, fault.from);
  if (fault.to) text += fmt::format(", to: {}", *fault.to);
  for (const Parameter& setting : info.settings) {
    text += fmt::format(", {}: {}", setting.key, fault.setting(setting.key));
  }
  return text + "}";
}

}  // namespace slamscope
