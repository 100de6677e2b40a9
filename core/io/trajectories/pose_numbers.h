#pragma once

#include <array>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "core/geometry/se3.h"

namespace slamscope {

/// How far a rotation in a file may be from exact: enough for numbers rounded to two decimals.
inline constexpr double kRotationTolerance = 0.03;

/// False for NaN, and for coordinates so large that sums of their squares would overflow.
bool is_position(const Vec3& position);

/// From the top three rows of a pose matrix, row by row. Empty if they are not a rigid transform.
std::optional<Se3> pose_from_rows(std::span<const double, 12> rows);
std::array<double, 12> rows_of(const Se3& pose);

/// Empty for a zero quaternion, which is how trackers mark a moment without a pose. One that is not
/// of unit length is refused, saying which `columns` are expected.
std::optional<So3> rotation_in_row(const Eigen::Quaterniond& quaternion,
                                   const std::filesystem::path& file, int line,
                                   std::string_view columns);

/// For a unit as a header gives it, or none. Empty if it is no length.
std::optional<double> metres_per_unit(std::string_view unit);

/// The three numbers, each with the fewest digits that read back exactly.
std::string joined(const Vec3& vector, std::string_view separator);

/// EuRoC's labels for a vector's columns: ",name_x [unit],name_y [unit],name_z [unit]".
std::string axis_labels(std::string_view name, std::string_view unit);

}  // namespace slamscope
