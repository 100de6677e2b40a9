#pragma once

#include "core/io/text/yaml_file.h"
#include "core/simulation/fault.h"

namespace slamscope {

/// An item of a session's or a scenario's `faults`: a map, or text as on the command line.
/// Throws InputError, naming the line.
Fault read_fault(const YamlNode& node);

/// A map on one line, with every setting spelt out.
std::string fault_yaml(const Fault& fault);

}  // namespace slamscope
