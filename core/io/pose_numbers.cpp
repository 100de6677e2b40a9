#include "core/io/pose_numbers.h"

#include <fmt/core.h>

namespace slamscope {
namespace {

using PoseRows = Eigen::Matrix<double, 3, 4, Eigen::RowMajor>;

}  // namespace

bool is_position(const Vec3& position) { return position.cwiseAbs().maxCoeff() < 1e100; }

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

std::string joined(const Vec3& vector, std::string_view separator) {
  return fmt::format("{1}{0}{2}{0}{3}", separator, vector.x(), vector.y(), vector.z());
}

std::string axis_labels(std::string_view name, std::string_view unit) {
  return fmt::format(",{0}_x [{1}],{0}_y [{1}],{0}_z [{1}]", name, unit);
}

}  // namespace slamscope
