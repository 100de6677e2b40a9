#include "core/filtering/euclidean_state.h"

#include <numeric>

namespace slamscope {

void EuclideanState::correct(const VecX& error, ErrorForm form) {
  vehicle_.correct(error);
  for (int i = 0; i < std::ssize(points_); ++i) points_[i] += error.segment<3>(index_of(i));
  if (form == ErrorForm::standard) return;

  // A turn of the world moves each vector x by δθ × x, and x has just changed by its correction.
  MatX change = MatX::Zero(covariance_.size(), 3);
  const auto follow = [&](int index) {
    change.middleRows<3>(index) = -hat(error.segment<3>(index));
  };
  follow(kPosition);
  follow(kVelocity);
  for (int i = 0; i < std::ssize(points_); ++i) follow(index_of(i));
  covariance_.shear(change, MatX::Identity(covariance_.size(), 3));
}

std::optional<InnovationTest> EuclideanState::update(const LinearMeasurements& measurements,
                                                     ErrorForm form) {
  if (measurements.jacobian.empty()) return std::nullopt;
  const auto gain = KalmanGain::compute(covariance_, measurements);
  if (!gain) return std::nullopt;
  gain->shrink(covariance_);
  correct(*gain * measurements.innovation, form);
  return InnovationTest{gain->nis(measurements.innovation),
                        static_cast<int>(measurements.jacobian.size())};
}

void EuclideanState::add(std::span<const StereoPoint> seen, double pixel_sigma) {
  if (seen.empty()) return;
  const Se3& pose = vehicle_.world_from_body;
  const Mat3 rotation = pose.rotation.matrix();
  std::vector<SparseRow> jacobian;
  MatX noise = MatX::Zero(3 * std::ssize(seen), 3 * std::ssize(seen));
  for (const StereoPoint& point : seen) {
    const Eigen::Index row = std::ssize(jacobian);
    noise.block<3, 3>(row, row) =
        square(pixel_sigma) * rotation * point.covariance * rotation.transpose();
    std::array<SparseRow, 3> rows;
    add_block(rows, kOrientation, -hat(rotation * point.position));
    add_block(rows, kPosition, Mat3::Identity());
    jacobian.insert(jacobian.end(), rows.begin(), rows.end());
    points_.push_back(pose * point.position);
  }
  covariance_.append(jacobian, noise);
}

void EuclideanState::remove(const std::vector<bool>& leaving) {
  std::vector<int> kept(vehicle_.size());
  std::iota(kept.begin(), kept.end(), 0);
  std::vector<Vec3> staying;
  for (int i = 0; i < std::ssize(points_); ++i) {
    if (leaving[i]) continue;
    staying.push_back(points_[i]);
    kept.insert(kept.end(), {index_of(i), index_of(i) + 1, index_of(i) + 2});
  }
  if (staying.size() == points_.size()) return;
  points_ = std::move(staying);
  covariance_.keep(kept);
}

}  // namespace slamscope
