#include "core/estimators/fusion/imu_integral.h"

#include "core/geometry/algebra/decompositions.h"

namespace slamscope {

ImuIntegration integrate(PoseSpan span, const AlignmentSetup& setup) {
  constexpr int kMostPasses = 5;
  constexpr double kAttitudeSigma = 0.005;
  constexpr double kSettled = 1e-5;
  const double prior = square(kAttitudeSigma / setup.biases.gyro_bias_sigma);
  So3 first = span.front()->pose.world_from_body.rotation;
  ImuIntegration result;
  for (int pass = 1;; ++pass) {
    Vehicle vehicle;
    vehicle.world_from_body.rotation = first;
    vehicle.gyro_bias = result.gyro_bias;
    InertialMatrix jacobian = InertialMatrix::Identity();
    Mat6 normal = Mat6::Zero();
    Vec6 side = Vec6::Zero();
    normal.diagonal().tail<3>().setConstant(prior);
    side.tail<3>() = -prior * result.gyro_bias;
    double squares = 0;
    result.integrals.clear();
    for (const auto& entry : span) {
      if (entry != span.front()) mechanise(vehicle, entry->steps, jacobian);
      const Vec3 error =
          (entry->pose.world_from_body.rotation * vehicle.world_from_body.rotation.inverse()).log();
      Mat<3, 6> rows;
      rows << Mat3::Identity(), jacobian.block<3, 3>(kOrientation, kGyroBias);
      normal += rows.transpose() * rows;
      side += rows.transpose() * error;
      squares += error.squaredNorm();

      const double t = to_seconds(entry->pose.time - span.front()->pose.time);
      const Vec3 fall(0, 0, kGravity * t);
      result.integrals.push_back({t, vehicle.velocity + fall,
                                  vehicle.world_from_body * setup.lever + fall * t / 2,
                                  jacobian.block<3, 3>(kPosition, kAccelBias)});
    }
    result.attitude_misfit = std::sqrt(squares / static_cast<double>(span.size()));
    const Vec6 step = Cholesky<Eigen::Dynamic>(normal).solve(side);
    if (pass == kMostPasses || !(step.norm() > kSettled)) return result;
    first = So3::exp(step.head<3>()) * first;
    result.gyro_bias += step.tail<3>();
  }
}

}  // namespace slamscope
