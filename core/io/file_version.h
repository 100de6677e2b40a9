#pragma once

#include <fmt/core.h>

#include "core/io/yaml_file.h"

namespace slamscope {

/// Refuses a file's `version` unless it is from 1 to `newest`.
inline void check_version(const YamlNode& version, int newest) {
  if (version.integer() > newest) {
    version.refuse(fmt::format(
        "a newer slamscope wrote this file, in version {}; this one reads version {}, so update it",
        version.integer(), newest));
  }
  version.integer_between(1, newest);
}

}  // namespace slamscope
