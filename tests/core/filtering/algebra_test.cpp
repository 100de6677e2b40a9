#include <Eigen/Cholesky>

#include "core/filtering/corrections/kalman.h"
#include "core/filtering/state/dense_kernels.h"
#include "tests/core/filtering/fixtures.h"

namespace slamscope {
namespace {

MatX dense(std::span<const SparseRow> rows, int size) {
  return multiply(rows, MatX::Identity(size, size));
}

TEST(DenseKernels, AgreeWithEigenAtEverySizeAroundTheirTiles) {
  Random random(1);
  for (int n = 1; n <= 26; ++n) {
    const MatX s = random_covariance(random, n);
    const MatX a = random_matrix(random, n + 3, n);
    MatX lower = s;
    ASSERT_TRUE(factor_cholesky(lower));
    EXPECT_TRUE(is_near(lower, s.llt().matrixL(), 1e-12));

    MatX divided = a;
    divide_by_transposed(divided, lower);
    EXPECT_TRUE(is_near(times_transposed(divided, lower), a, 1e-12));

    const MatX before = random_covariance(random, n + 3);
    MatX after = before;
    subtract_symmetric_product(after, a * s, a);
    EXPECT_TRUE(is_near(after, before - a * s * a.transpose(), 1e-12));
    EXPECT_EQ(after, after.transpose());
  }
}

TEST(DenseKernels, CholeskyRefusesWhatIsNotPositiveDefinite) {
  for (const double corner : {-1.0, 0.0, std::nan("")}) {
    MatX s = MatX::Identity(6, 6);
    s(5, 5) = corner;
    EXPECT_FALSE(factor_cholesky(s));
  }
}

class SparseAlgebra : public testing::Test {
 protected:
  static constexpr int kSize = 21;

  SparseAlgebra() {
    for (SparseRow& row : rows) {
      for (int term = 0; term < 3; ++term)
        row.add(3 * random.index(kSize / 3), random.gaussian_vector<3>());
    }
    h = dense(rows, kSize);
  }

  Random random{2};
  MatX p = random_covariance(random, kSize);
  Covariance covariance{p};
  std::vector<SparseRow> rows{5};
  MatX h;
  MatX r = random_covariance(random, 5);
};

TEST_F(SparseAlgebra, KalmanGainIsTheTextbooks) {
  const VecX e = random_matrix(random, 5, 1);
  const MatX s_inverse = (h * p * h.transpose() + r).llt().solve(MatX::Identity(5, 5));
  const MatX k = p * h.transpose() * s_inverse;
  const KalmanGain gain = KalmanGain::compute(covariance, {rows, e, r}).value();
  gain.shrink(covariance);
  EXPECT_TRUE(is_near(gain * e, k * e, 1e-11));
  EXPECT_NEAR(gain.nis(e), e.dot(s_inverse * e), 1e-11);
  EXPECT_TRUE(is_near(covariance.matrix(), p - k * h * p, 1e-11));
}

TEST_F(SparseAlgebra, AppendedEntriesCarryTheirCrossCovariance) {
  MatX j(kSize + 5, kSize);
  j << MatX::Identity(kSize, kSize), h;
  MatX expected = j * p * j.transpose();
  expected.bottomRightCorner(5, 5) += r;
  covariance.append(rows, r);
  EXPECT_TRUE(is_near(covariance.matrix(), expected, 1e-12));
}

TEST_F(SparseAlgebra, PropagationAndShearAreCongruences) {
  MatX f = MatX::Identity(kSize, kSize);
  f.topLeftCorner(5, 5) = random_matrix(random, 5, 5);
  MatX expected = f * p * f.transpose();
  expected.topLeftCorner(5, 5) += r;
  covariance.propagate(f.topLeftCorner(5, 5), r);
  EXPECT_TRUE(is_near(covariance.matrix(), expected, 1e-12));

  const MatX u = random_matrix(random, kSize, 3);
  const MatX v = random_matrix(random, kSize, 3);
  const MatX j = MatX::Identity(kSize, kSize) + u * v.transpose();
  covariance.shear(u, v);
  EXPECT_TRUE(is_near(covariance.matrix(), j * expected * j.transpose(), 1e-12));
}

class JointState : public testing::Test {
 protected:
  JointState() {
    for (int batch = 0; batch < 2; ++batch) {
      std::vector<NewLandmark> born;
      for (int i = 0; i < 3; ++i) {
        const Vec2 pixel(random.uniform(100, 600), random.uniform(100, 400));
        born.push_back(observed_landmark(
            {.id = 3 * batch + i}, pixel,
            first_sight(pixel, 0.3, state.vehicle().world_from_body, test_camera()).value(), 20,
            0.5));
      }
      state.add_landmarks(born);
      state.covariance().subtract(
          -MatX::Identity(state.covariance().size(), state.covariance().size()),
          MatX::Identity(state.covariance().size(), state.covariance().size()));
    }
  }

  /// What the filter believes it knows about a turn of the whole world about the vertical.
  double yaw_information() const {
    const VecX yaw = state.motions_of_the_world().col(2);
    return yaw.dot(state.covariance().matrix().llt().solve(yaw));
  }

  Random random{3};
  FilterState state{random_vehicle(random), random_covariance(random, kInertialSize)};
};

TEST_F(JointState, OnlyTheInvariantErrorLearnsNothingAboutYawFromMovingTheEstimate) {
  const double before = yaw_information();
  const VecX error = 0.2 * random_matrix(random, state.covariance().size(), 1);
  state.correct(error, ErrorForm::invariant);
  EXPECT_NEAR(yaw_information(), before, 1e-9);
  state.correct(error, ErrorForm::standard);
  EXPECT_GT(std::abs(yaw_information() - before), 1e-4);
}

TEST_F(JointState, BothErrorFormsAgreeToFirstOrder) {
  const VecX error = 1e-5 * random_matrix(random, state.covariance().size(), 1);
  FilterState standard = state;
  standard.correct(error, ErrorForm::standard);
  state.correct(error, ErrorForm::invariant);
  EXPECT_TRUE(is_near(state.landmarks()[4].point.position(),
                      standard.landmarks()[4].point.position(), 1e-8));
}

TEST_F(JointState, AnAnchorLeavesWithItsLastLandmark) {
  const Mat6 kept = state.covariance_of(state.landmarks()[4]);
  state.remove_landmarks({true, true, true, true, false, false});
  EXPECT_EQ(state.covariance().size(), kInertialSize + 3 + 2 * 3);
  EXPECT_EQ(state.landmarks()[0].id, 4);
  EXPECT_EQ(state.covariance_of(state.landmarks()[0]), kept);
}

TEST_F(JointState, FixingTheGaugeLeavesTiltAndDepthAsUncertainAsTheyWere) {
  const MatX before = state.covariance().matrix();
  state.fix_gauge(0.25, 0.5);
  const MatX& after = state.covariance().matrix();
  EXPECT_TRUE(
      is_near(after.block<4, 4>(2, 2), Vec<4>(0.5, 0.25, 0.25, 0.25).asDiagonal().toDenseMatrix()));
  EXPECT_TRUE(is_near(after.topLeftCorner<2, 2>(), before.topLeftCorner<2, 2>()));
  EXPECT_TRUE(is_near(after.bottomRightCorner<1, 1>(), before.bottomRightCorner<1, 1>()));
}

}  // namespace
}  // namespace slamscope
