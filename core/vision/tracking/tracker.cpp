#include "core/vision/tracking/tracker.h"

#include <algorithm>
#include <cmath>

#include "core/vision/keypoints/corners.h"

namespace slamscope {
namespace {

/// Nearer to the border than this, too much of a template is outside.
constexpr int kMargin = 7;
constexpr int kEveryLevel = 16;
constexpr int kStrayFrames = 40;
/// How far, in pixels, the template may disagree with the search from the previous image.
constexpr float kMaxCorrection = 1.0F;
/// A template that is stretched or shrunk by more than this factor is taken anew.
constexpr float kMaxStretch = 1.5F;

/// The larger of the greatest magnification and the greatest reduction, over all directions.
float stretch(const Mat2f& m) {
  const float conformal = std::hypot(m(0, 0) + m(1, 1), m(1, 0) - m(0, 1)) / 2;
  const float shear = std::hypot(m(0, 0) - m(1, 1), m(1, 0) + m(0, 1)) / 2;
  return std::max(conformal + shear, 1 / std::max(conformal - shear, 1e-3F));
}

}  // namespace

void TrackerOptions::declare(ParameterBinder& bind) {
  bind(count, {.key = "track.count",
               .label = "Tracks",
               .min = 10,
               .max = 1000,
               .logarithmic = true,
               .help = "The most corners that are followed from image to image."});
  bind(min_correlation,
       {.key = "track.min_correlation",
        .label = "Least correlation",
        .min = 0.5,
        .max = 0.999,
        .help = "A track ends when its patch resembles the remembered one less than this."});
  bind(epipolar_tolerance,
       {.key = "track.epipolar_tolerance",
        .label = "Epipolar tolerance",
        .unit = "px",
        .min = 0.1,
        .max = 100,
        .logarithmic = true,
        .help = "A track ends when it slides this far off its epipolar line, or further if all "
                "tracks scatter more."});
  bind(anchored, {.key = "track.anchored",
                  .label = "Align with first sight",
                  .help = "Align each track with its patch from first sight, without which its "
                          "errors add up from image to image."});
  bind(use_gyro, {.key = "track.use_gyro",
                  .label = "Predict with the gyroscope",
                  .help = "Start each search where the gyroscope's rotation, or else the attitude "
                          "sensor's, puts the point."});
}

std::vector<Track> Tracker::track(const cv::Mat& image, const So3& new_from_old,
                                  const TrackerOptions& options) {
  if (std::min(image.cols, image.rows) <= 4 * kMargin) {
    points_.clear();
    pyramid_.clear();
    return {};
  }
  Pyramid pyramid = build_pyramid(image);
  follow_all(pyramid, new_from_old, options);
  pyramid_ = std::move(pyramid);
  mark_strays(options.epipolar_tolerance);

  const auto spacing = static_cast<float>(0.4 * std::sqrt(image.size().area() / options.count));
  thin_out(options.count, spacing / 3);
  replenish(options.count, spacing);
  epipolar_check_.remember(observations());

  std::vector<Track> tracks;
  tracks.reserve(points_.size());
  for (const Point& point : points_) {
    if (!point.strayed_at) tracks.push_back({point.id, point.warp.centre, point.age});
  }
  return tracks;
}

std::optional<Tracker::Point> Tracker::follow(const Point& point, const Pyramid& pyramid,
                                              const PatchWarp& turned, const Vec2f& flow,
                                              int top_level, const TrackerOptions& options) const {
  const PatchFit found = search_pyramid(pyramid_, point.warp.centre, pyramid,
                                        {turned.centre + flow, turned.shape}, top_level);
  if (found.correlation < options.min_correlation - 0.1) return std::nullopt;
  const PatchFit fit = point.first_sight->align(
      pyramid[0], {found.warp.centre, turned.shape * point.warp.shape}, 0.02F);
  if (fit.correlation < options.min_correlation ||
      (fit.warp.centre - found.warp.centre).norm() > kMaxCorrection ||
      !camera_.contains(fit.warp.centre.cast<double>(), kMargin)) {
    return std::nullopt;
  }

  Point moved{
      point.id,        point.age + 1, fit.warp, point.first_sight, fit.warp.centre - turned.centre,
      point.strayed_at};
  if (!options.anchored || stretch(fit.warp.shape) > kMaxStretch) {
    moved.warp.shape.setIdentity();
    moved.first_sight = std::make_shared<const TemplatePatch>(pyramid[0], moved.warp);
  }
  return moved;
}

void Tracker::follow_all(const Pyramid& pyramid, const So3& new_from_old,
                         const TrackerOptions& options) {
  const Mat3 rotation = new_from_old.matrix();
  std::vector<Point> followed;
  std::vector<FlowSample> flows;
  std::vector<std::pair<const Point*, PatchWarp>> missed;
  for (const Point& point : points_) {
    const auto turned = warp_by_rotation(camera_, rotation, point.warp.centre);
    if (!turned) continue;
    if (auto moved = follow(point, pyramid, *turned, point.flow, 2, options)) {
      flows.push_back({point.warp.centre, moved->flow});
      followed.push_back(std::move(*moved));
    } else {
      missed.emplace_back(&point, *turned);
    }
  }

  // After a jolt a point's own past misleads: try its neighbours' motion, then a wide search.
  for (const auto& [point, turned] : missed) {
    const Vec2f flow = flow_around(flows, point->warp.centre);
    auto moved = follow(*point, pyramid, turned, flow, 1, options);
    if (!moved) moved = follow(*point, pyramid, turned, flow, kEveryLevel, options);
    if (!moved) continue;
    flows.push_back({point->warp.centre, moved->flow});
    followed.push_back(std::move(*moved));
  }
  std::ranges::sort(followed, {}, &Point::id);
  points_ = std::move(followed);
}

EpipolarCheck::Rays Tracker::observations() const {
  EpipolarCheck::Rays all;
  all.reserve(points_.size());
  for (const Point& point : points_) {
    const auto ray = camera_.unproject(point.warp.centre.cast<double>());
    if (ray && !point.strayed_at) all.push_back({point.id, ray->cast<float>()});
  }
  return all;
}

void Tracker::mark_strays(double tolerance) {
  const std::vector<FeatureId> strays =
      epipolar_check_.find_strays(observations(), tolerance / camera_.focal_length.mean());
  for (Point& point : points_) {
    if (std::ranges::binary_search(strays, point.id)) point.strayed_at = point.age;
  }
  std::erase_if(points_, [](const Point& point) {
    return point.strayed_at && point.age - *point.strayed_at >= kStrayFrames;
  });
}

/// Of two tracks that have run together, and of too many, the younger end.
void Tracker::thin_out(int count, float spacing) {
  std::vector<Point> kept;
  for (Point& point : points_) {
    const auto is_close = [&](const Point& older) {
      return (older.warp.centre - point.warp.centre).squaredNorm() < spacing * spacing;
    };
    if (count == 0 || std::ranges::any_of(kept, is_close)) continue;
    if (!point.strayed_at) --count;
    kept.push_back(std::move(point));
  }
  points_ = std::move(kept);
}

void Tracker::replenish(int count, float spacing) {
  // Detection costs the same for one corner as for many, so it waits until a tenth are missing.
  const auto is_live = [](const Point& point) { return !point.strayed_at; };
  const int missing = count - static_cast<int>(std::ranges::count_if(points_, is_live));
  if (10 * missing < count) return;
  std::vector<Vec2f> taken;
  std::vector<FlowSample> flows;
  for (const Point& point : points_) {
    taken.push_back(point.warp.centre);
    if (point.age > 0) flows.push_back({point.warp.centre, point.flow});
  }
  for (const Vec2f& corner : find_corners(pyramid_, taken, missing, spacing, 2 * kMargin)) {
    const PatchWarp warp{corner};
    points_.push_back({.id = next_id_++,
                       .warp = warp,
                       .first_sight = std::make_shared<const TemplatePatch>(pyramid_[0], warp),
                       .flow = flow_around(flows, corner)});
  }
}

std::size_t Tracker::bytes() const {
  std::size_t total =
      points_.size() * (sizeof(Point) + sizeof(TemplatePatch)) + epipolar_check_.bytes();
  for (const cv::Mat& level : pyramid_) total += level.total();
  return total;
}

}  // namespace slamscope
