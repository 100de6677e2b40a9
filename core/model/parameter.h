#pragma once

#include <map>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace slamscope {

/// A switch, a count, a real number, or the name of a choice.
using ParameterValue = std::variant<bool, int, double, std::string>;
using ParameterValues = std::map<std::string, ParameterValue, std::less<>>;

/// The one declaration of a parameter. The panel, `--set`, session files, validation and the
/// reference page all derive from it.
struct Parameter {
  std::string key;     ///< "group.name". Scripts and session files depend on it.
  std::string label;   ///< A few words for the panel.
  std::string symbol;  ///< As in the papers, if it has one.
  std::string unit;
  double min = 0;  ///< The range of a number, ends included.
  double max = 0;
  bool logarithmic = false;          ///< How a slider should cover the range.
  std::vector<std::string> choices;  ///< The names a choice can take.
  std::string help;                  ///< One sentence.
  bool live = true;                  ///< It can change in the middle of a run.
  bool featured = false;             ///< Among the few that are shown first.
  ParameterValue default_value;      ///< Also gives the type.
  /// By choice: the other parameters whose defaults it replaces.
  std::map<std::string, ParameterValues> implied_defaults;
  /// Its mechanism is gone. It is still accepted, and `help` says what has taken its place.
  bool retired = false;
};

/// The default of every parameter, given the choices that `values` makes.
ParameterValues defaults_given(std::span<const Parameter> parameters,
                               const ParameterValues& values);

/// Text that parse_value reads back to the same value.
std::string format_value(const ParameterValue& value);

/// The allowed values, in words: "0.5 to 20", "true or false".
std::string describe_range(const Parameter& parameter);

/// Throws InputError, giving the range, if `text` is no value of this parameter.
ParameterValue parse_value(const Parameter& parameter, std::string_view text);

/// Throws InputError, giving the nearest key, if there is no such parameter.
const Parameter& find_parameter(std::span<const Parameter> parameters, std::string_view key);

/// The name that is the fewest edits away from `word`, to suggest after a typing error.
std::string nearest_name(std::span<const std::string> names, std::string_view word);

}  // namespace slamscope
