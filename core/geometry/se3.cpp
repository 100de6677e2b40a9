#include "core/geometry/se3.h"

namespace slamscope {

Se3 Se3::exp(const Vec6& twist) {
  return {So3::exp(twist.head<3>()), left_jacobian(twist.head<3>()) * twist.tail<3>()};
}

Vec6 Se3::log() const {
  const Vec3 rotation_vector = rotation.log();
  Vec6 twist;
  twist << rotation_vector, left_jacobian(rotation_vector).inverse() * translation;
  return twist;
}

Se3 Se3::inverse() const {
  const So3 back = rotation.inverse();
  return {back, -(back * translation)};
}

Se3 Se3::operator*(const Se3& other) const {
  return {rotation * other.rotation, *this * other.translation};
}

Vec3 Se3::operator*(const Vec3& point) const { return rotation * point + translation; }

Se3 interpolate(const Se3& a, const Se3& b, double fraction) {
  return {a.rotation * So3::exp(fraction * (a.rotation.inverse() * b.rotation).log()),
          a.translation + fraction * (b.translation - a.translation)};
}

}  // namespace slamscope
