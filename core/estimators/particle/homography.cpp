#include "core/estimators/particle/homography.h"

#include <algorithm>

#include <Eigen/LU>
#include <opencv2/calib3d.hpp>

#include "core/vision/keypoints/keypoint_search.h"

namespace slamscope {
namespace {

constexpr std::size_t kMinMatches = 8;

/// Points on one line leave a homography open.
bool is_thin(const std::vector<cv::Point2d>& points, const std::vector<std::uint8_t>& used) {
  constexpr double kMinAspect = 0.05;
  Mat3 moments = Mat3::Zero();
  for (std::size_t i = 0; i < points.size(); ++i) {
    const Vec3 point(points[i].x, points[i].y, 1);
    if (used[i] != 0) moments += point * point.transpose();
  }
  const Mat2 spread = moments.topLeftCorner<2, 2>() -
                      moments.col(2).head<2>() * moments.row(2).head<2>() / moments(2, 2);
  return !(spread.determinant() > square(kMinAspect * spread.trace()));
}

}  // namespace

std::vector<PixelMatch> match_frames(const Features& now, const Features& before,
                                     Association association) {
  constexpr int kMaxDistance = 64;
  std::vector<PixelMatch> matches;
  if (association == Association::klt || now.known_identities) {
    for (const Track& track : now.tracks) {
      if (const Track* earlier = before.find_track(track.id))
        matches.push_back({track.pixel, earlier->pixel, true});
    }
    return matches;
  }
  std::vector<Descriptor> theirs;
  theirs.reserve(before.keypoints.size());
  for (const Keypoint& keypoint : before.keypoints) theirs.push_back(keypoint.descriptor);
  std::vector<int> distances(theirs.size());
  for (const Keypoint& keypoint : now.keypoints) {
    hamming_distances(keypoint.descriptor, theirs, distances);
    const auto best = std::ranges::min_element(distances);
    if (best != distances.end() && *best <= kMaxDistance)
      matches.push_back({keypoint.pixel, before.keypoints[best - distances.begin()].pixel, true});
  }
  return matches;
}

void remove_outliers(std::span<PixelMatch> matches, const Se3& world_from_before,
                     const Se3& world_from_now, double distance, const Camera& camera,
                     double factor) {
  // A camera that does not look down is taken to face its scene.
  constexpr double kMinDescent = 0.7;
  const Se3 now_from_before = world_from_now.inverse() * world_from_before;
  Vec3 normal = world_from_before.rotation.inverse() * -Vec3::UnitZ();
  if (normal.z() < kMinDescent) normal = Vec3::UnitZ();
  const Mat3 homography = now_from_before.rotation.matrix() +
                          now_from_before.translation * normal.transpose() / distance;

  std::vector<double> misses;
  misses.reserve(matches.size());
  double mean = 0;
  for (const PixelMatch& match : matches) {
    const auto ray = camera.unproject(match.there.cast<double>());
    const auto mapped = ray ? camera.project(homography * *ray) : std::nullopt;
    misses.push_back(mapped ? (*mapped - match.here.cast<double>()).norm() : camera.width);
    mean += misses.back() / static_cast<double>(matches.size());
  }
  for (std::size_t i = 0; i < matches.size(); ++i) matches[i].inlier = misses[i] <= factor * mean;
}

Decomposition decompose(std::span<const PixelMatch> matches, const Se3& world_from_before,
                        const Se3& world_from_now, const Camera& camera, double pixel_sigma) {
  constexpr double kMinForward = 0.2;
  constexpr int kHypotheses = 200;
  std::vector<cv::Point2d> from;
  std::vector<cv::Point2d> to;
  for (const PixelMatch& match : matches) {
    const auto a = camera.unproject(match.there.cast<double>());
    const auto b = camera.unproject(match.here.cast<double>());
    if (!match.inlier || !a || !b || std::min(a->z(), b->z()) < kMinForward) continue;
    from.emplace_back(a->x() / a->z(), a->y() / a->z());
    to.emplace_back(b->x() / b->z(), b->y() / b->z());
  }
  if (from.size() < kMinMatches) return {};
  const double angle_sigma = pixel_sigma / camera.focal_length.mean();
  std::vector<std::uint8_t> agreeing;
  const cv::Mat homography =
      cv::findHomography(from, to, cv::RANSAC, 2 * angle_sigma, agreeing, kHypotheses);
  if (homography.empty() || !cv::checkRange(homography) ||
      std::cmp_less(std::ranges::count(agreeing, 1), kMinMatches) || is_thin(from, agreeing))
    return {HomographyOutcome::degenerate};

  std::vector<cv::Mat> rotations;
  std::vector<cv::Mat> shifts;
  std::vector<cv::Mat> normals;
  cv::decomposeHomographyMat(homography, cv::Matx33d::eye(), rotations, shifts, normals);
  const Vec3 expected = world_from_now.rotation.inverse() *
                        (world_from_now.translation - world_from_before.translation);
  Decomposition best{HomographyOutcome::no_translation};
  for (std::size_t i = 0; i < rotations.size(); ++i) {
    // The shift is where the earlier camera is, seen from this one, in distances to the plane.
    const Vec3 way = -Vec3::Map(shifts[i].ptr<double>());
    const Mat3 before_from_now = Mat3::Map(rotations[i].ptr<double>());
    if (!before_from_now.allFinite() || !(way.norm() > angle_sigma) ||
        normals[i].at<double>(2) <= 0)
      continue;
    if (best.outcome == HomographyOutcome::found &&
        way.normalized().dot(expected) <= best.motion.direction.dot(expected))
      continue;
    const So3& earlier = world_from_before.rotation;
    best = {HomographyOutcome::found,
            {way.normalized(),
             (earlier * So3::from_matrix(before_from_now) * earlier.inverse()).log().z()}};
  }
  return best;
}

std::optional<PredictedMotion> predict_motion(const Se3& world_from_before,
                                              const Se3& world_from_now) {
  const Vec3 way = world_from_now.translation - world_from_before.translation;
  if (!(way.norm() > 1e-9)) return std::nullopt;
  const Vec3 unit = way.normalized();
  const Mat3 into_camera = world_from_now.rotation.inverse().matrix();
  const Vec3 turn = (world_from_now.rotation * world_from_before.rotation.inverse()).log();
  PredictedMotion motion;
  motion.value << into_camera * unit, turn.z();
  motion.d_pose << into_camera * hat(unit),
      into_camera * (Mat3::Identity() - unit * unit.transpose()) / way.norm(),
      left_jacobian(turn).inverse().row(2), Vec3::Zero().transpose();
  return motion;
}

Proposal correct_by_homography(Se3& world_from_body, Vec3& velocity, const Se3& before,
                               double seconds, const HomographyMotion& measured,
                               const Se3& body_from_camera, const HomographyOptions& options) {
  constexpr double kYawSigma =
      1e-3;  // Of the decomposition. Only the particle's ratio to it matters.
  const auto predicted =
      predict_motion(before * body_from_camera, world_from_body * body_from_camera);
  if (!predicted) return Proposal::invalid;
  const double angle =
      std::acos(std::clamp(predicted->value.head<3>().dot(measured.direction), -1.0, 1.0));
  if (angle > options.upper_angle * kDegree) return Proposal::invalid;
  if (angle < options.lower_angle * kDegree) return Proposal::agrees;

  // P has four sources: an error of the velocity, which is one of the step too, and one of the yaw.
  Mat<4, 4> jacobian;
  jacobian << seconds * predicted->d_pose.rightCols<3>(), predicted->d_pose.col(2);
  const Vec<4> p = Vec<4>(options.velocity_sigma, options.velocity_sigma, options.velocity_sigma,
                          options.yaw_ratio * kYawSigma)
                       .cwiseAbs2();
  const Vec<4> r =
      Vec<4>(options.direction_sigma, options.direction_sigma, options.direction_sigma, kYawSigma)
          .cwiseAbs2();
  Vec<4> difference;
  difference << measured.direction - predicted->value.head<3>(), measured.yaw - predicted->value[3];
  const Mat<4, 4> cross = p.asDiagonal() * jacobian.transpose();
  const Vec<4> error =
      cross * (jacobian * cross + Mat<4, 4>(r.asDiagonal())).inverse() * difference;
  velocity += error.head<3>();
  world_from_body = {So3::about_z(error[3]) * world_from_body.rotation,
                     world_from_body.translation + seconds * error.head<3>()};
  return Proposal::corrected;
}

}  // namespace slamscope
