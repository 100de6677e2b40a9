#include "core/estimators/particle/homography.h"
#include "core/estimators/particle/weights.h"
#include "core/filtering/state/euclidean_point.h"
#include "core/model/particle_report.h"
#include "core/playback/engine.h"
#include "tests/core/estimators/flights.h"
#include "tests/support/numeric.h"

namespace slamscope {
namespace {

Scenario lap(double seconds) {
  Scenario scenario = built_in("two-loops-features", seconds);
  scenario.flight.speed = 5;
  scenario.pixel_noise = 0.3;
  return scenario;
}

std::shared_ptr<const ParticleReport> cloud_of(const FrameReport& report) {
  return report.parts.find<ParticleReport>();
}

void expect_finite(const Flown& flown) {
  for (const FrameReport& report : flown.reports) {
    if (report.pose) {
      ASSERT_TRUE(report.pose->world_from_body.log().allFinite() &&
                  report.pose->covariance->allFinite())
          << report.frame;
    }
    for (const SeriesValue& value : report.series)
      ASSERT_TRUE(std::isfinite(value.value)) << value.series->key;
  }
}

TEST(Particle, ItsCovarianceKeepsWhatResamplingThrowsAway) {
  const Flown flown = fly("particle", simulate(lap(12)));
  const auto spread = [&](int frame) {
    return flown.reports.at(frame).pose->covariance->bottomRightCorner<3, 3>().trace();
  };
  EXPECT_GT(spread(170), 3 * spread(60));
  EXPECT_LT(flown.evaluation.position_nees.value(), 20);
}

TEST(Particle, FliesALapAndClosesTheLoop) {
  const Dataset dataset = simulate(lap(26));
  const Flown flown = fly("particle", dataset);
  EXPECT_GT(flown.evaluation.coverage, 0.95);
  EXPECT_LT(flown.ate(), 0.6);
  EXPECT_GE(flown.events("Loop closed"), 1);
  EXPECT_GT(flown.last("valid_decompositions"), 0.5);
  EXPECT_GT(flown.outcome.map.all().size(), 150);
  EXPECT_EQ(fly("particle", dataset, {{"loop.enabled", false}}).events("Loop closed"), 0);
}

TEST(Particle, TheReportAccountsForEveryParticleAtEveryStage) {
  const Flown flown = fly("particle", simulate(lap(8)));
  int resamplings = 0;
  int corrections = 0;
  for (const FrameReport& report : std::span(flown.reports).subspan(60)) {
    const ParticleReport& cloud = *cloud_of(report);
    double weights = 0;
    int offspring = 0;
    for (const ParticleReport::Particle& particle : cloud.particles) {
      weights += particle.weight;
      offspring += particle.offspring;
      corrections += particle.was_corrected ? 1 : 0;
      EXPECT_EQ(particle.was_corrected, particle.corrected != particle.predicted);
      EXPECT_EQ(particle.trail[particle.trail.size() - 1], particle.corrected);
    }
    EXPECT_NEAR(weights, 1, 1e-5);
    EXPECT_EQ(offspring, 30);
    EXPECT_EQ(cloud.resampled, cloud.effective_count < 15);
    resamplings += cloud.resampled ? 1 : 0;
  }
  EXPECT_GT(resamplings, 3);
  EXPECT_GT(corrections, 30);

  const auto maps = flown.last_state.parts.find<ParticleMaps>();
  ASSERT_EQ(maps->count, 30);
  EXPECT_GT(maps->map_of(0).size(), 30);
  EXPECT_NE(maps->map_of(0).back().position, maps->map_of(29).back().position);
}

TEST(Particle, TheCountChangesMidRunAndThreadsChangeNoBit) {
  const auto dataset = std::make_shared<const Dataset>(simulate(lap(6)));
  RunSpec spec = default_run(find_estimator("particle"));
  spec.set_from(55, "particle.count", 10000);
  spec.set_from(58, "particle.count", 1);
  spec.set_from(60, "particle.count", 600);
  std::vector<Vec3> ends;
  for (const int threads : {1, 2}) {
    Engine engine(dataset, {.threads = threads});
    const RunId id = engine.add_run(spec);
    engine.wait();
    for (const auto& [frame, count] : {std::pair(54, 30), {55, 10000}, {58, 1}, {89, 600}})
      EXPECT_EQ(cloud_of(*engine.report(id, frame))->particles.size(), count);
    ends.push_back(engine.run(id)->outcome->trajectory.back().world_from_body.translation);
  }
  EXPECT_EQ(ends[0], ends[1]);
}

TEST(Particle, EachKindOfTroubleIsAnEventAndNeverANan) {
  const Dataset dataset = simulate(lap(9));
  const auto spoilt = [&](const std::function<void(Features&)>& spoil) {
    const Flown flown = fly("particle", dataset, {}, [&](Frame& frame, Features& features) {
      if (frame.index >= 100 && frame.index < 103) spoil(features);
    });
    expect_finite(flown);
    EXPECT_LT(flown.ate(), 0.5);
    return flown;
  };
  const Flown clean = spoilt([](Features&) {});
  EXPECT_GE(clean.events("No translation"), 1);
  for (const char* title : {"No matches", "Weights vanished", "Degenerate homography"})
    EXPECT_EQ(clean.events(title), 0) << title;

  EXPECT_EQ(spoilt([](Features& features) { features.tracks.clear(); }).events("No matches"), 1);
  const auto shift_all = [](Features& features) {
    for (Track& track : features.tracks) track.pixel.x() += 90;
  };
  EXPECT_GE(spoilt(shift_all).events("Weights vanished"), 1);
  const auto one_row = [](Features& features) {
    std::erase_if(features.tracks,
                  [](const Track& track) { return std::abs(track.pixel.y() - 120) > 3; });
  };
  EXPECT_GE(spoilt(one_row).events("Degenerate homography"), 1);
}

TEST(Particle, WithoutStrataAParticleGainsByFailingItsGates) {
  const Dataset dataset = simulate(lap(10));
  const auto matches = [&](bool stratified) {
    return fly("particle", dataset, {{"particle.stratified", stratified}, {"gate.sigma", 1.0}})
        .verdicts(Verdict::accepted);
  };
  EXPECT_GT(matches(true), 1.1 * matches(false));
}

TEST(ParticleWeights, SurviveUnderflowAndResampleInProportion) {
  std::vector<Particle> particles(4);
  particles[0].log_weight = -5000;
  particles[1].log_weight = -5000 + std::log(3);
  particles[2].log_weight = std::nan("");
  particles[3].log_weight = -9000;
  const std::vector<double> weights = normalise(particles).value();
  EXPECT_TRUE(is_near(VecX::Map(weights.data(), 4), Vec<4>(0.25, 0.75, 0, 0)));
  EXPECT_NEAR(effective_count(weights), 1.6, 1e-9);
  Random random(1);
  EXPECT_EQ(draw_parents(weights, 8, random), (std::vector{0, 0, 1, 1, 1, 1, 1, 1}));
  EXPECT_FALSE(normalise(std::span(particles).subspan(2, 1)));
}

TEST(SharedList, CopiesShareTheirPastAndALongOneIsFreedInALoop) {
  SharedList<int> list;
  for (int i = 0; i < 500'000; ++i) list.push(i);
  SharedList<int> other = list;
  list.push(-1);
  other.push(-2);
  for (const int i : {0, 1, 77, 65'535, 499'999}) EXPECT_EQ(list[i], i);
  EXPECT_EQ(&list[1234], &other[1234]);
  EXPECT_EQ(list[500'000], -1);
  EXPECT_EQ(other[500'000], -2);
}

class Homography : public testing::Test {
 protected:
  /// Of points on the ground.
  std::vector<PixelMatch> matches(const Se3& to) {
    std::vector<PixelMatch> all;
    for (int i = 0; i < 60; ++i) {
      const Vec3 point(random.uniform(-4, 4), random.uniform(-4, 4), 0);
      all.push_back({CameraView(to, camera).pixel_of(point)->cast<float>(),
                     CameraView(before, camera).pixel_of(point)->cast<float>(), true});
    }
    return all;
  }

  Random random{2};
  MountedCamera camera{find_scenario("slowak").rig.cameras.front().intrinsics, {}};
  Se3 before{So3::exp({180 * kDegree, 0, 0}), {0, 0, 10}};
  Se3 now{So3::about_z(0.02) * before.rotation, {0.4, 0.3, 10.05}};
};

TEST_F(Homography, ThePredictionHasItsJacobian) {
  EXPECT_TRUE(is_near(predict_motion(before, now)->d_pose, numeric_jacobian<6>([&](const Vec6& d) {
                        return predict_motion(before, {So3::exp(d.head<3>()) * now.rotation,
                                                       now.translation + d.tail<3>()})
                            ->value;
                      })));
}

TEST_F(Homography, TheDecompositionAgreesWithThePrediction) {
  const Decomposition found = decompose(matches(now), before, now, camera.intrinsics, 1);
  ASSERT_EQ(found.outcome, HomographyOutcome::found);
  const Vec<4> expected = predict_motion(before, now)->value;
  EXPECT_TRUE(is_near(found.motion.direction, expected.head<3>(), 1e-3));
  EXPECT_NEAR(found.motion.yaw, expected[3], 1e-4);
  EXPECT_EQ(
      decompose(matches({now.rotation, before.translation}), before, now, camera.intrinsics, 1)
          .outcome,
      HomographyOutcome::no_translation);
}

TEST_F(Homography, RemovesTheMatchesThatTheDisplacementCannotExplain) {
  std::vector<PixelMatch> all = matches(now);
  for (int i = 0; i < 6; ++i) all[i].here += Vec2f(25, -30);
  remove_outliers(all, before, now, 10, camera.intrinsics, 2.5);
  for (int i = 0; i < std::ssize(all); ++i) EXPECT_EQ(all[i].inlier, i >= 6) << i;
}

TEST_F(Homography, CorrectsOnlyParticlesBetweenTheTwoAngles) {
  const HomographyMotion measured{predict_motion(before, now)->value.head<3>(), 0.02};
  const Vec3 step = now.translation - before.translation;
  for (const auto& [degrees, expected] :
       {std::pair(1, Proposal::agrees), {15, Proposal::corrected}, {60, Proposal::invalid}}) {
    Se3 pose{now.rotation, before.translation + So3::about_z(degrees * kDegree) * step};
    const double off = (pose.translation - now.translation).norm();
    Vec3 velocity = Vec3::Zero();
    EXPECT_EQ(correct_by_homography(pose, velocity, before, 1, measured, {}, {}), expected);
    EXPECT_EQ((pose.translation - now.translation).norm() < 0.7 * off,
              expected == Proposal::corrected);
    EXPECT_EQ(velocity.norm() > 0, expected == Proposal::corrected);
  }
}

}  // namespace

}  // namespace slamscope
