#include "core/io/trajectories/pose_numbers.h"

#include <fmt/core.h>

#include "core/model/input_error.h"

namespace slamscope {
namespace {

using PoseRows = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

}  // namespace

bool is_position(const Vec3& position) { return (position.array().abs() < 1e100).all(); }

std::optional<Se3> pose_from_rows(std::span<const double, 12> rows) {
  const PoseRows matrix(rows.data());
  const Mat3 rotation = matrix.leftCols<3>();
  const bool orthonormal =
      (rotation.transpose() * rotation - Mat3::Identity()).norm() < 2 * kRotationTolerance;
  if (!orthonormal || rotation.determinant() < 0 || !is_position(matrix.col(3)))
    return std::nullopt;
  return Se3{So3::from_matrix(rotation), matrix.col(3)};
}

std::array<double, 12> rows_of(const Se3& pose) {
  std::array<double, 12> rows{};
  Eigen::Map<PoseRows>(rows.data()) << pose.rotation.matrix(), pose.translation;
  return rows;
}

std::optional<So3> rotation_in_row(const Eigen::Quaterniond& quaternion,
                                   const std::filesystem::path& file, int line,
                                   std::string_view columns) {
  const double length = quaternion.norm();
  if (length == 0) return std::nullopt;
  if (std::abs(length - 1) > kRotationTolerance) {
    throw InputError(file, line,
                     fmt::format("the quaternion has length {:.4g}, not 1; the columns must be {}",
                                 length, columns));
  }
  return So3(quaternion);
}

std::optional<double> metres_per_unit(std::string_view unit) {
  if (unit.empty() || unit == "m" || unit.starts_with("met")) return 1;
  if (unit == "mm") return 1e-3;
  if (unit == "cm") return 1e-2;
  if (unit == "ft" || unit == "feet") return 0.3048;
  return std::nullopt;
}

std::string joined(const Vec3& vector, std::string_view separator) {
  return fmt::format("{1}{0}{2}{0}{3}", separator, vector.x(), vector.y(), vector.z());
}

std::string axis_labels(std::string_view name, std::string_view unit) {
  return fmt::format(",{0}_x [{1}],{0}_y [{1}],{0}_z [{1}]", name, unit);
}

}  // namespace slamscope
