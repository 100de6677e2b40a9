#include "core/filtering/map_policy/candidates.h"
#include "core/filtering/measurements/zero_velocity.h"
#include "core/filtering/predictors/imu_noise.h"
#include "tests/core/filtering/fixtures.h"

namespace slamscope {
namespace {

constexpr ImuModel kImu{200, 2e-4, 2e-5, 2e-3, 3e-3};

std::vector<ImuSample> samples_at_rest(Random& random, double vibration) {
  std::vector<ImuSample> samples;
  for (Nanoseconds time = 0; time <= kSecond; time += 5 * kMillisecond) {
    const double root_rate = vibration * std::sqrt(kImu.rate_hz);
    samples.push_back(
        {time, root_rate * kImu.gyro_noise * random.gaussian_vector<3>(),
         Vec3(0, 0, kGravity) + root_rate * kImu.accel_noise * random.gaussian_vector<3>()});
  }
  return samples;
}

TEST(ImuPropagation, NoiseMatchesTheScatterOfManyRuns) {
  constexpr int kRuns = 400;
  Random random(1);
  Vec<9> scatter = Vec<9>::Zero();
  Transition transition;
  for (int run = 0; run < kRuns; ++run) {
    Vehicle vehicle;
    transition = propagate(vehicle, imu_steps(samples_at_rest(random, 1), 0, kSecond),
                           {200, kImu.gyro_noise, 0, kImu.accel_noise, 0});
    scatter += vehicle.error_from({}).head<9>().cwiseAbs2() / kRuns;
  }
  EXPECT_TRUE(
      is_near(scatter.cwiseQuotient(transition.noise.diagonal().head<9>()), Vec<9>::Ones(), 0.25));
}

TEST(ImuPropagation, CoastsWithGrowingUncertaintyWhereSamplesAreMissing) {
  Random random(2);
  const std::vector<ImuSample> whole = samples_at_rest(random, 1);
  std::vector<ImuSample> gapped = whole;
  gapped.erase(gapped.begin() + 50, gapped.begin() + 90);
  const auto velocity_variance = [](std::span<const ImuSample> samples) {
    Vehicle vehicle;
    vehicle.velocity = {1, 0, 0};
    const Transition transition = propagate(vehicle, imu_steps(samples, 0, kSecond), kImu);
    EXPECT_TRUE(is_near(vehicle.world_from_body.translation, Vec3(1, 0, 0), 0.02));
    return transition.noise(kVelocity, kVelocity);
  };
  EXPECT_GT(velocity_variance(gapped), 100 * velocity_variance(whole));
  EXPECT_GT(velocity_variance({}), velocity_variance(gapped));
}

TEST(ImuNoise, CountsAliasedVibrationInFullAndFastVibrationHardly) {
  Random random(3);
  const auto accel_noise = [&](double white, double at_90_hz) {
    std::vector<ImuSample> samples = samples_at_rest(random, white);
    for (ImuSample& sample : samples)
      sample.accel.array() += at_90_hz * std::sin(180 * std::numbers::pi * to_seconds(sample.time));
    ImuNoise noise(kImu);
    noise.observe(samples);
    return noise.model({}).accel_noise / kImu.accel_noise;
  };
  EXPECT_NEAR(accel_noise(1, 0), 1, 0.15);
  EXPECT_NEAR(accel_noise(50, 0), 50, 8);
  EXPECT_LT(accel_noise(1, 2), 3) << "the same power as the line above";
}

TEST(ImuNoise, UnlearnsAnOverstatedNoiseDownToWhatTheSamplesShow) {
  Random random(5);
  ImuModel overstated = kImu;
  overstated.accel_noise *= 14;
  overstated.gyro_noise *= 14;
  ImuNoise noise(overstated);
  noise.observe(samples_at_rest(random, 1));
  // The gyroscope's corrections are larger than expected, and the accelerometer's are none.
  for (int frame = 0; frame < 2000; ++frame) noise.learn({2, 0.5}, {0, 0.5}, 0.05);
  EXPECT_NEAR(noise.model({}).accel_noise / kImu.accel_noise, 1, 0.2);
  EXPECT_EQ(noise.model({}).gyro_noise, overstated.gyro_noise);
  EXPECT_EQ(noise.model({.learn = false}).accel_noise, overstated.accel_noise);
}

TEST(RestDetection, SeesMotionThatIsSmallerThanTheNoiseOfATrack) {
  const auto is_still = [](double pixels_a_frame, double noise) {
    Random random(4);
    RestDetector detector;
    for (int frame = 0; frame < 12; ++frame) {
      auto features = std::make_shared<Features>();
      for (int id = 0; id < 100; ++id) {
        const Vec2 pixel(id % 10 * 60 + frame * pixels_a_frame, id / 10 * 45);
        features->tracks.push_back(
            {id, (pixel + noise * random.gaussian_vector<2>()).cast<float>()});
      }
      detector.observe(frame * 50 * kMillisecond, features);
    }
    return detector.unnoticed_flow().has_value();
  };
  EXPECT_TRUE(is_still(0, 0));
  EXPECT_TRUE(is_still(0, 1));
  EXPECT_FALSE(is_still(0.05, 0.05));
  EXPECT_FALSE(is_still(0.2, 1));
}

TEST(Parallax, GivesTheInverseDepthAndHowFarTheLinesMiss) {
  const Vec3 point(1, 2, 5);
  const auto line_from = [&](const Vec3& origin, const Vec3& off) {
    return SightLine{origin, (point + off - origin).normalized()};
  };
  const SightLine now = line_from(Vec3::Zero(), Vec3::Zero());
  const Parallax met = parallax(now, line_from({1, 0, 0}, Vec3::Zero()));
  EXPECT_NEAR(met.inverse_depth, 1 / point.norm(), 1e-12);
  EXPECT_NEAR(met.miss, 0, 1e-12);
  EXPECT_NEAR(parallax(now, line_from({1, 0, 0}, {0, 0.05, -0.02})).miss, 0.01, 1e-3);
}

}  // namespace
}  // namespace slamscope
