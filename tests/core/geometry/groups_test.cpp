#include "core/geometry/sim3.h"
#include "tests/support/numeric.h"

namespace slamscope {
namespace {

template <typename Group>
class GroupTest : public testing::Test {
 protected:
  using Tangent = Group::Tangent;

  /// From no motion at all, through the series' range, to nearly half a turn.
  std::vector<Tangent> tangents() {
    std::vector<Tangent> all;
    for (const double size : {0.0, 1e-12, 1e-6, 9e-5, 2e-4, 2e-3, 0.1, 1.0, 3.14}) {
      for (int i = 0; i < 20; ++i) all.push_back(size * any_tangent().normalized());
    }
    return all;
  }
  Tangent any_tangent() { return random.gaussian_vector<Tangent::RowsAtCompileTime>(); }
  Group any() { return Group::exp(any_tangent()); }

  Random random{1};
};

using Groups = testing::Types<So3, Se3, Sim3>;
TYPED_TEST_SUITE(GroupTest, Groups);

TYPED_TEST(GroupTest, LogUndoesExp) {
  for (const auto& tangent : this->tangents()) {
    EXPECT_TRUE(is_near(TypeParam::exp(tangent).log(), tangent, 1e-10));
  }
}

TYPED_TEST(GroupTest, ExpIsAOneParameterSubgroup) {
  for (const auto& tangent : this->tangents()) {
    const TypeParam joined = TypeParam::exp(0.3 * tangent) * TypeParam::exp(0.7 * tangent);
    EXPECT_TRUE(is_near(joined.log(), tangent, 1e-10));
  }
}

TYPED_TEST(GroupTest, ProductActsLikeItsFactorsInTurn) {
  for (int i = 0; i < 100; ++i) {
    const TypeParam a = this->any();
    const TypeParam b = this->any();
    const Vec3 point = this->random.template gaussian_vector<3>();
    EXPECT_TRUE(is_near((a * b) * point, a * (b * point), 1e-11));
    EXPECT_TRUE(is_near(a.inverse() * (a * point), point, 1e-11));
  }
}

TEST(So3, LeftJacobianMatchesDifferences) {
  for (const double size : {0.0, 1e-5, 0.01, 1.0}) {
    const Vec3 phi = size * Vec3(1, -2, 0.5);
    const auto moved = [&](const Vec3& d) { return (So3::exp(phi + d) * So3::exp(-phi)).log(); };
    EXPECT_TRUE(is_near(left_jacobian(phi), numeric_jacobian<3>(moved)));
  }
}

TEST(So3, BetweenHandlesEqualAndOppositeDirections) {
  const Vec3 from(1, 2, 3);
  for (const Vec3& to : {Vec3(3, -1, 0), from, Vec3(-from)}) {
    EXPECT_TRUE(is_near((So3::between(from, to) * from).normalized(), to.normalized(), 1e-12));
  }
}

TEST(So3, TwistIgnoresTilt) {
  EXPECT_NEAR((So3::about_z(-2.5) * So3::exp({0.4, -0.3, 0})).twist_about_z(), -2.5, 1e-12);
}

}  // namespace
}  // namespace slamscope
