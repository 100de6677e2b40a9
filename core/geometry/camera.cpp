#include "core/geometry/camera.h"

#include <cmath>

#include <Eigen/LU>

namespace slamscope {
namespace {

using Coefficients = std::array<double, 5>;

/// A point of the plane z = 1 after the lens, and its derivative by the point before.
struct Distorted {
  Vec2 point;
  Mat2 jacobian;
};

std::optional<Distorted> radial_tangential(const Coefficients& coefficients, const Vec2& p) {
  const auto [k1, k2, p1, p2, k3] = coefficients;
  const double x = p.x();
  const double y = p.y();
  const double r2 = p.squaredNorm();
  const double gain = 1 + r2 * (k1 + r2 * (k2 + r2 * k3));
  const double d_gain = k1 + r2 * (2 * k2 + 3 * r2 * k3);
  if (gain <= 0 || gain + 2 * r2 * d_gain <= 0) return std::nullopt;

  Distorted out;
  out.point << gain * x + 2 * p1 * x * y + p2 * (r2 + 2 * x * x),
      gain * y + 2 * p2 * x * y + p1 * (r2 + 2 * y * y);
  const double mixed = 2 * (d_gain * x * y + p1 * x + p2 * y);
  out.jacobian << gain + 2 * (d_gain * x * x + p1 * y + 3 * p2 * x), mixed, mixed,
      gain + 2 * (d_gain * y * y + p2 * x + 3 * p1 * y);
  return out;
}

std::optional<Distorted> equidistant(const Coefficients& k, const Vec2& p) {
  const double r = p.norm();
  if (r < 1e-8) return Distorted{p, Mat2::Identity()};
  const double angle = std::atan(r);
  const double a2 = angle * angle;
  const double radius = angle * (1 + a2 * (k[0] + a2 * (k[1] + a2 * (k[2] + a2 * k[3]))));
  const double d_angle = 1 + a2 * (3 * k[0] + a2 * (5 * k[1] + a2 * (7 * k[2] + a2 * 9 * k[3])));
  if (radius <= 0 || d_angle <= 0) return std::nullopt;

  const Mat2 along = p * p.transpose() / (r * r);
  return Distorted{radius / r * p,
                   d_angle / (1 + r * r) * along + radius / r * (Mat2::Identity() - along)};
}

std::optional<Distorted> distort(const Camera& camera, const Vec2& p) {
  return camera.lens == Lens::equidistant ? equidistant(camera.distortion, p)
                                          : radial_tangential(camera.distortion, p);
}

}  // namespace

std::optional<Vec2> Camera::project(const Vec3& point, Mat<2, 3>* d_point) const {
  if (!(point.z() > 1e-3 * point.norm())) return std::nullopt;
  const Vec2 p = point.head<2>() / point.z();
  const auto distorted = distort(*this, p);
  if (!distorted) return std::nullopt;
  if (d_point != nullptr) {
    const Mat2 d_p = focal_length.asDiagonal() * distorted->jacobian / point.z();
    *d_point << d_p, -d_p * p;
  }
  return focal_length.cwiseProduct(distorted->point) + principal_point;
}

std::optional<Vec3> Camera::unproject(const Vec2& pixel) const {
  constexpr int kMaxNewtonSteps = 40;
  const Vec2 target = (pixel - principal_point).cwiseQuotient(focal_length);
  Vec2 p = target;
  for (int step = 0; step < kMaxNewtonSteps; ++step) {
    const auto distorted = distort(*this, p);
    if (!distorted) {
      p *= 0.8;  // Past the fold: come back towards the axis.
      continue;
    }
    const Vec2 miss = target - distorted->point;
    if (miss.squaredNorm() < 1e-22) return Vec3(p.x(), p.y(), 1).normalized();
    p += distorted->jacobian.inverse() * miss;
  }
  return std::nullopt;
}

bool Camera::contains(const Vec2& pixel, double margin) const {
  return pixel.x() >= margin && pixel.y() >= margin && pixel.x() <= width - 1 - margin &&
         pixel.y() <= height - 1 - margin;
}

Camera Camera::resized(int new_width, int new_height) const {
  const Vec2 ratio(static_cast<double>(new_width) / width,
                   static_cast<double>(new_height) / height);
  const Vec2 half = Vec2::Constant(0.5);
  Camera camera = *this;
  camera.width = new_width;
  camera.height = new_height;
  camera.focal_length = focal_length.cwiseProduct(ratio);
  camera.principal_point = (principal_point + half).cwiseProduct(ratio) - half;
  return camera;
}

}  // namespace slamscope
