#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace slamscope {

/// The `view` of a session. A setting that is missing or makes no sense is passed over.
using ViewSettings = std::map<std::string, std::string>;

/// Names the current run.
inline constexpr const char* kCurrentRunKey = "current";

/// How a part of the window puts its settings into a session, and takes them back.
struct ViewKeeper {
  std::function<void(ViewSettings&)> save;
  std::function<void(const ViewSettings&)> restore;
};

/// Empty if it is not there.
std::string text_of(const ViewSettings& view, const std::string& key);

/// Nothing unless it is `count` finite numbers, with spaces between them.
std::optional<std::vector<double>> numbers_of(const ViewSettings& view, const std::string& key,
                                              std::size_t count);
/// The same for whole numbers from 0 up.
std::optional<std::vector<int>> whole_numbers_of(const ViewSettings& view, const std::string& key,
                                                 std::size_t count);
std::string numbers_text(const std::vector<double>& numbers);

}  // namespace slamscope
