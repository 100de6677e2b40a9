#include "core/geometry/sim3.h"

#include <cmath>
#include <complex>

namespace slamscope {
namespace {

/// (eᶻ − 1) / z.
std::complex<double> mean_exponential(std::complex<double> z) {
  if (std::abs(z) < 1e-3) return 1.0 + z * (1.0 / 2 + z * (1.0 / 6 + z / 24.0));
  return (std::exp(z) - 1.0) / z;
}

/// ∫₀¹ exp(t (σ I + hat(φ))) dt. It scales along the axis, and acts as a complex number across it.
Mat3 translation_map(const Vec3& rotation_vector, double log_scale) {
  const double angle = rotation_vector.norm();
  const Vec3 axis = angle > 0 ? Vec3(rotation_vector / angle) : Vec3::UnitZ();
  const Mat3 along = axis * axis.transpose();
  const std::complex<double> across = mean_exponential({log_scale, angle});
  return mean_exponential(log_scale).real() * along + across.real() * (Mat3::Identity() - along) +
         across.imag() * hat(axis);
}

}  // namespace

Sim3 Sim3::exp(const Tangent& tangent) {
  return {So3::exp(tangent.head<3>()),
          translation_map(tangent.head<3>(), tangent[6]) * tangent.segment<3>(3),
          std::exp(tangent[6])};
}

Sim3::Tangent Sim3::log() const {
  const Vec3 rotation_vector = rotation.log();
  const double log_scale = std::log(scale);
  Tangent tangent;
  tangent << rotation_vector, translation_map(rotation_vector, log_scale).inverse() * translation,
      log_scale;
  return tangent;
}

Sim3 Sim3::inverse() const {
  const So3 back = rotation.inverse();
  return {back, -(back * translation) / scale, 1 / scale};
}

Sim3 Sim3::operator*(const Sim3& other) const {
  return {rotation * other.rotation, *this * other.translation, scale * other.scale};
}

Vec3 Sim3::operator*(const Vec3& point) const { return scale * (rotation * point) + translation; }

Se3 Sim3::move_pose(const Se3& world_from_body) const {
  return {rotation * world_from_body.rotation, *this * world_from_body.translation};
}

}  // namespace slamscope
