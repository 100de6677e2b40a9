#include "core/filtering/slam_state.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace slamscope {

void SlamState::add_calibration(const SelfCalibrationOptions& options) {
  Vec<SelfCalibration::kSize> sigmas;
  sigmas << options.time_shift_sigma, Vec3::Constant(options.turn_sigma_degrees * kDegree);
  covariance_.append(std::array<SparseRow, SelfCalibration::kSize>{},
                     sigmas.cwiseAbs2().asDiagonal());
  calibration_.emplace();
}

void SlamState::predict(const std::function<Transition(Vehicle&)>& motion) {
  const Transition transition = motion(vehicle_);
  covariance_.propagate(transition.jacobian, transition.noise);
}

void SlamState::let_rays_wander(double variance) {
  for (const StateLandmark& landmark : landmarks_)
    covariance_.add_variance(landmark.ray_index, 2, variance);
}

void SlamState::scale_guessed_depths(double factor) {
  VecX scales = VecX::Ones(covariance_.size());
  for (StateLandmark& landmark : landmarks_) {
    if (!landmark.depth_is_guess) continue;
    landmark.point.ray.z() /= factor;
    scales[landmark.ray_index + 2] = 1 / factor;
  }
  covariance_ = Covariance(covariance_.matrix().cwiseProduct(scales * scales.transpose()));
}

void SlamState::correct(const VecX& error, ErrorForm form) {
  if (calibration_) calibration_->correct(error.segment<SelfCalibration::kSize>(vehicle_.size()));
  if (form == ErrorForm::standard) {
    vehicle_.correct(error);
    for (StateLandmark& landmark : landmarks_) {
      landmark.point.anchor += error.segment<3>(landmark.anchor_index);
      landmark.point.ray += error.segment<3>(landmark.ray_index);
    }
    return;
  }

  // The map takes a turn and a stretch of the whole world exactly, and only the rest as a sum.
  const MatX before = motions_of_the_world();
  MatX gauge(covariance_.size(), 4);
  gauge << MatX::Identity(covariance_.size(), 3), scale_error();
  const Vec<4> common = gauge.transpose() * error;
  const So3 turn = So3::exp(common.head<3>());
  const double stretch = std::exp(common[3]);
  const VecX rest = error - before * common;

  const Vec3 position_before = vehicle_.world_from_body.translation;
  vehicle_.correct(error);
  for (StateLandmark& landmark : landmarks_) {
    InverseDepthPoint& point = landmark.point;
    const Vec3 offset = point.anchor - position_before + rest.segment<3>(landmark.anchor_index) -
                        rest.segment<3>(kPosition);
    point.anchor = vehicle_.world_from_body.translation + stretch * (turn * offset);
    point.world_from_anchor = turn * point.world_from_anchor;
    point.ray += rest.segment<3>(landmark.ray_index);
    point.ray.z() /= stretch;
  }
  // The invariant error δx − N(x) (δθ, δs) keeps its covariance while N moves with the estimate.
  covariance_.shear(motions_of_the_world() - before, gauge);
}

VecX SlamState::scale_error() const {
  // With few converged landmarks the sum fades out, as there is no scale to speak of yet.
  constexpr double kFadeWeight = 10;
  constexpr double kMinSignificance = 2;
  VecX row = VecX::Zero(covariance_.size());
  double total = kFadeWeight;
  for (const StateLandmark& landmark : landmarks_) {
    const double rho = landmark.point.inverse_depth();
    const double significance = rho / std::max(inverse_depth_sigma(landmark), 1e-6 * rho);
    if (!(significance > kMinSignificance)) continue;
    row[landmark.ray_index + 2] = -square(significance) / rho;
    total += square(significance);
  }
  return row / total;
}

void SlamState::add(std::span<const NewLandmark> born) {
  if (born.empty()) return;
  const int anchor_index = covariance_.size();
  const int added = 3 + 3 * static_cast<int>(born.size());
  MatX noise = MatX::Zero(added, added);

  std::array<SparseRow, 3> anchor_rows;
  add_pose_blocks(anchor_rows, born.front().sight.anchor_by_orientation, Mat3::Identity());
  std::vector<SparseRow> jacobian(anchor_rows.begin(), anchor_rows.end());

  for (const NewLandmark& landmark : born) {
    const int row = static_cast<int>(jacobian.size());
    noise.block<3, 3>(row, row) = landmark.ray_noise;
    std::array<SparseRow, 3> ray_rows;
    add_pose_blocks(ray_rows, landmark.ray_by_pose.leftCols<3>(),
                    landmark.ray_by_pose.rightCols<3>());
    jacobian.insert(jacobian.end(), ray_rows.begin(), ray_rows.end());
    landmarks_.push_back({landmark.record, landmark.sight.point, anchor_index, anchor_index + row});
  }
  covariance_.append(jacobian, noise);
}

void SlamState::remove(const std::vector<bool>& leaving) {
  if (std::ranges::count(leaving, true) == 0) return;
  std::vector<int> kept(own_size());
  std::iota(kept.begin(), kept.end(), 0);
  std::vector<int> new_index(covariance_.size(), -1);
  const auto keep_block = [&](int index) {
    if (new_index[index] < 0) {
      new_index[index] = static_cast<int>(kept.size());
      kept.insert(kept.end(), {index, index + 1, index + 2});
    }
    return new_index[index];
  };

  std::vector<StateLandmark> staying;
  for (std::size_t i = 0; i < landmarks_.size(); ++i) {
    if (leaving[i]) continue;
    StateLandmark& landmark = staying.emplace_back(landmarks_[i]);
    landmark.anchor_index = keep_block(landmark.anchor_index);
    landmark.ray_index = keep_block(landmark.ray_index);
  }
  landmarks_ = std::move(staying);
  covariance_.keep(kept);
}

void SlamState::fix_gauge(double position_variance, double yaw_variance) {
  // Columns: a turn about the vertical through the vehicle, and the three shifts.
  MatX gauge = MatX::Zero(covariance_.size(), 4);
  gauge.block<3, 3>(kPosition, 1).setIdentity();
  for (const StateLandmark& landmark : landmarks_) {
    gauge.block<3, 3>(landmark.anchor_index, 1).setIdentity();
  }
  const VecX yaw = motions_of_the_world().col(2);
  gauge.col(0) = yaw - gauge.rightCols<3>() * yaw.segment<3>(kPosition);

  MatX reference = MatX::Zero(covariance_.size(), 4);
  reference.middleRows<4>(kOrientation + 2).setIdentity();
  covariance_.shear(-gauge, reference);
  const Vec<4> variances(yaw_variance, position_variance, position_variance, position_variance);
  covariance_.subtract(-gauge * variances.asDiagonal(), gauge);
}

MatX SlamState::motions_of_the_world() const {
  MatX n = MatX::Zero(covariance_.size(), 4);
  n.block<3, 3>(kOrientation, 0).setIdentity();
  const auto of_vector = [&](int row, const Vec3& v) { n.middleRows<3>(row) << -hat(v), v; };
  of_vector(kPosition, vehicle_.world_from_body.translation);
  of_vector(kVelocity, vehicle_.velocity);
  for (const StateLandmark& landmark : landmarks_) {
    const InverseDepthPoint& point = landmark.point;
    of_vector(landmark.anchor_index, point.anchor);
    n(landmark.ray_index + 2, 3) = -point.inverse_depth();
    n.block<2, 3>(landmark.ray_index, 0) = -point.angles_by_direction() * hat(point.direction());
  }
  return n;
}

Mat6 SlamState::covariance_of(const StateLandmark& landmark) const {
  const int a = landmark.anchor_index;
  const int r = landmark.ray_index;
  const std::array indices{a, a + 1, a + 2, r, r + 1, r + 2};
  return covariance_.matrix()(indices, indices);
}

double SlamState::inverse_depth_sigma(const StateLandmark& landmark) const {
  const int index = landmark.ray_index + 2;
  return std::sqrt(std::max(0.0, covariance_.matrix()(index, index)));
}

bool SlamState::is_finite() const {
  return vehicle_.world_from_body.translation.allFinite() && vehicle_.velocity.allFinite() &&
         vehicle_.world_from_body.rotation.quaternion().coeffs().allFinite() &&
         covariance_.matrix().diagonal().allFinite();
}

}  // namespace slamscope
