#include <Eigen/LU>

#include "core/filtering/corrections/adaptive_svsf.h"
#include "core/filtering/corrections/model_error.h"
#include "core/filtering/corrections/svsf.h"
#include "core/filtering/predictors/inertial_predictor.h"
#include "tests/core/filtering/fixtures.h"

namespace slamscope {
namespace {

TEST(SwitchingLaw, IsThePrintedGainAndHasALimitAtZeroError) {
  const SwitchingLaw law{.psi = 2, .gamma = 0.5};
  for (const double e : {-5.0, -0.5, 1.0, 3.0}) {
    EXPECT_NEAR(law.gain(e, -1), (std::abs(e) + 0.5) * std::clamp(e / 2, -1.0, 1.0) / e, 1e-12);
  }
  EXPECT_NEAR(law.gain(0, -1), 0.25, 1e-6);
  EXPECT_EQ(0 * SwitchingLaw({2, 0.5, SwitchingFunction::sign}).gain(0, 1), 0);
}

TEST(SwitchingLaw, TheAdaptiveGainLeavesKalmansSmoothlyAtTheLimit) {
  const SwitchingLaw law{.psi = 10, .gamma = 0};
  EXPECT_EQ(adaptive_gain(law, 1.9, 0, 5), 1);
  EXPECT_NEAR(adaptive_gain(law, 2.02, 0, 5), 1.01, 1e-12);
  EXPECT_EQ(adaptive_gain(law, 50, 0, 5), 2);
}

TEST(TimeVaryingLayer, TurnsTheSvsfGainIntoTheKalmanGain) {
  Random random(1);
  const MatX p = random_covariance(random, 2);
  const Mat2 m = p.diagonal().asDiagonal();
  const Mat2 s = m + 0.7 * Mat2::Identity();
  const Mat2 reach = Vec2(0.4, 1.3).asDiagonal();
  const Mat2 layer = layer_widening(s, 0.7).asDiagonal() * reach;
  EXPECT_TRUE(is_near(m.inverse() * reach * layer.inverse(), s.inverse(), 1e-12));
}

TEST(TimeVaryingLayer, StaysFiniteForAPredictionWithoutUncertainty) {
  EXPECT_TRUE(is_near(layer_widening(Vec2(3, 1).asDiagonal(), 1), Vec2(1.5, 0)));
  EXPECT_TRUE(is_near(layer_widening(Mat2::Identity(), 1), Vec2::Zero()));
}

TEST(SwitchedCorrection, ItsCovarianceIsOnAverageJosephs) {
  Random random(2);
  const MatX p = random_covariance(random, 6);
  std::array<SparseRow, 2> rows;
  add_block(rows, 0, random_matrix(random, 2, 3));
  const MatX h = multiply(rows, MatX::Identity(6, 6));
  const MatX s = h * p * h.transpose() + MatX::Identity(2, 2);
  const VecX gains = Vec2(0.3, 1.4);

  // Innovations along the columns of a root of S have S as their mean square.
  const double a = std::sqrt(s(0, 0));
  const Mat2 root{{a, 0}, {s(1, 0) / a, std::sqrt(s.determinant()) / a}};
  MatX mean = MatX::Zero(6, 6);
  for (const int column : {0, 1}) {
    const LinearMeasurements stack{
        {rows.begin(), rows.end()}, std::numbers::sqrt2 * root.col(column), MatX::Identity(2, 2)};
    Covariance covariance(p);
    const KalmanGain kalman = KalmanGain::compute(covariance, stack).value();
    kalman.shrink(covariance);
    Covariance printed = covariance;
    switched_correction(covariance, kalman, stack, gains, Inverse::covariance);
    mean += covariance.matrix() / 2;

    const VecX least = switched_correction(printed, kalman, stack, gains, Inverse::moore_penrose);
    EXPECT_TRUE(is_near(h * least, gains.cwiseProduct(stack.innovation)));
    EXPECT_TRUE(least.tail<3>().isZero());
  }
  const MatX k = p * h.transpose() * Mat2(s).inverse() * gains.asDiagonal();
  const MatX kept = MatX::Identity(6, 6) - k * h;
  EXPECT_TRUE(is_near(mean, kept * p * kept.transpose() + k * k.transpose(), 1e-10));
}

TEST(DriftTest, FindsALeanThatNoSingleCorrectionShows) {
  const auto largest = [](double lean) {
    Random random(3);
    DriftTest test;
    double sigmas = 0;
    for (int frame = 0; frame < 200; ++frame) {
      test.add(random.gaussian_vector<6>() + lean * Vec6::Unit(0), Mat6::Identity(), 0.05);
      sigmas = std::max(sigmas, test.sigmas());
    }
    return sigmas;
  };
  EXPECT_LT(largest(0), 5);
  EXPECT_GT(largest(2), 6);
}

TEST(KnownLandmark, KeepsItsOwnCovarianceWhateverTheVehicles) {
  Random random(4);
  FilterState state(random_vehicle(random), random_covariance(random, kInertialSize));
  const Se3 pose = state.vehicle().world_from_body;
  const Vec3 position = pose * test_camera().body_from_camera * Vec3(1, -0.5, 4);
  const Mat3 own = random_covariance(random, 3);
  state.add_landmarks(std::array{known_landmark({}, position, own, pose, test_camera()).value()});

  Mat3 d_ray;
  EXPECT_TRUE(is_near(state.landmarks()[0].point.position(&d_ray), position));
  Mat<3, 6> jacobian;
  jacobian << Mat3::Identity(), d_ray;
  EXPECT_TRUE(
      is_near(jacobian * state.covariance_of(state.landmarks()[0]) * jacobian.transpose(), own));
}

std::vector<ImuSample> steady_samples(const Vec3& accel, const Vec3& shake) {
  std::vector<ImuSample> samples;
  for (int i = 0; i <= 400; ++i)
    samples.push_back({i * 5 * kMillisecond, std::sin(i * std::numbers::pi / 4) * shake, accel});
  return samples;
}

TEST(InertialPredictor, TheComplementaryFilterLevelsAnImuMountedAnyWay) {
  const So3 mounted = So3::exp({1.2, -0.7, 0.3});
  const auto samples = steady_samples(mounted.inverse() * Vec3(0, 0, kGravity), Vec3::Zero());
  Vehicle vehicle;
  vehicle.world_from_body.rotation = So3::exp({0.1, 0, 0}) * mounted;
  InertialPredictor({}).predict(vehicle, samples, 0, 2 * kSecond, {.mu = 0.99});
  EXPECT_NEAR((vehicle.world_from_body.rotation * mounted.inverse()).log().norm(),
              0.1 * std::pow(0.99, 400), 1e-4);
}

TEST(InertialPredictor, TheLowPassDampsVibration) {
  const auto last_rate = [](double cutoff) {
    Vehicle vehicle;
    InertialPredictor({}).predict(vehicle, steady_samples({0, 0, kGravity}, {1, 0, 0}), 0,
                                  1990 * kMillisecond, {.low_pass_hz = cutoff});
    return vehicle.angular_rate.norm();
  };
  EXPECT_GT(last_rate(0), 0.8);
  EXPECT_LT(last_rate(2.5), 0.12);
}

}  // namespace
}  // namespace slamscope
