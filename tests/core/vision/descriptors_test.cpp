#include <gtest/gtest.h>
#include <opencv2/imgproc.hpp>

#include "core/simulation/simulate.h"
#include "core/vision/keypoints/keypoint_search.h"
#include "core/vision/keypoints/keypoints.h"

namespace slamscope {
namespace {

struct Change {
  double noise = 0;
  double gain = 1;
  double degrees = 0;
  double zoom = 1;
};

std::vector<Keypoint> keypoints_of(const cv::Mat& image, DescriptorType type) {
  return find_keypoints(image, {.count = 500, .descriptor = type});
}

const cv::Mat& hall() {
  static const cv::Mat image =
      simulate({.duration = 1, .output = CameraOutput::images}).recording->image(0, 0);
  return image;
}

struct Matches {
  int right = 0;
  int wrong = 0;
};

/// Of about 500 keypoints, each searched for within 30 px of its true place.
Matches match_across(const Change& change, DescriptorType type) {
  const cv::Matx23d warp = cv::getRotationMatrix2D({320, 240}, change.degrees, change.zoom);
  cv::Mat image;
  cv::warpAffine(hall(), image, warp, hall().size());
  cv::Mat1f noise(image.size());
  cv::RNG(1).fill(noise, cv::RNG::NORMAL, 0, 1);
  cv::addWeighted(image, change.gain, noise, change.noise, 15, image, CV_8U);
  const std::vector<Keypoint> after = keypoints_of(image, type);

  Matches matches;
  for (const Keypoint& keypoint : keypoints_of(hall(), type)) {
    const cv::Vec2d moved = warp * cv::Vec3d(keypoint.pixel.x(), keypoint.pixel.y(), 1);
    const Vec2 truth(moved[0], moved[1]);
    const KeypointMatch match = search_ellipse(after, {.prediction = truth,
                                                       .covariance = 100 * Mat2::Identity(),
                                                       .descriptor = keypoint.descriptor});
    if (match.outcome != SearchOutcome::found) continue;
    const Keypoint& found = after[static_cast<std::size_t>(match.index)];
    ++((found.pixel.cast<double>() - truth).norm() < 3 * found.scale ? matches.right
                                                                     : matches.wrong);
  }
  return matches;
}

// Not every corner is detected again, so ORB on the same corners is the yardstick.
TEST(PolynomialDescriptor, MatchesAcrossNoiseExposureRotationAndScale) {
  for (const Change& change : {Change{.noise = 4}, Change{.gain = 0.5}, Change{.degrees = 10},
                               Change{.zoom = 1.1}, Change{2, 0.8, -5, 0.95}}) {
    const Matches orb = match_across(change, DescriptorType::orb);
    const Matches polynomial = match_across(change, DescriptorType::polynomial);
    ASSERT_GT(orb.right, 200);
    EXPECT_GT(polynomial.right, 0.8 * orb.right) << change.degrees << "°, " << change.zoom << "x";
    EXPECT_LT(polynomial.wrong, polynomial.right / 10);
  }
}

TEST(PolynomialDescriptor, UsesAllBitsAndKeepsOtherCornersBeyondTheLimit) {
  const std::vector<Keypoint> keypoints = keypoints_of(hall(), DescriptorType::polynomial);
  Descriptor varying{};
  int close = 0;
  for (const Keypoint& a : keypoints) {
    for (std::size_t i = 0; i < varying.size(); ++i)
      varying[i] |= a.descriptor[i] ^ keypoints[0].descriptor[i];
    for (const Keypoint& b : keypoints) {
      const bool similar =
          hamming_distance(a.descriptor, b.descriptor) <= KeypointQuery().max_distance;
      if (similar && (a.pixel - b.pixel).norm() > 10) ++close;
    }
  }
  EXPECT_EQ(hamming_distance(varying, {}), 256);
  EXPECT_LT(close, std::ssize(keypoints) * std::ssize(keypoints) / 50);
}

}  // namespace
}  // namespace slamscope
