#include "core/estimators/lsd/keyframe.h"

#include <optional>

#include <fmt/format.h>
#include <opencv2/imgproc.hpp>

#include "core/model/statistics.h"

namespace slamscope {
namespace {

constexpr int kFinestLevel = 1;

struct OneWay {
  DirectFit fit;
  std::optional<Sim3> image_from_reference;  ///< Empty if too few depths meet.
  int pixels = 0;
};

/// The photometric error gives the pose, and the two maps' depths give the scale.
OneWay align_one_way(const FinishedKeyframe& reference, const FinishedKeyframe& image,
                     const Sim3& guess, const LsdOptions& options) {
  constexpr std::size_t kFewestRatios = 100;
  OneWay way{align(reference.reference, image.image,
                   {{guess.rotation, guess.translation / guess.scale}},
                   {.noise = options.noise(), .finest = kFinestLevel})};
  const Se3& motion = way.fit.appearance.image_from_reference;
  const DepthWarp warp(motion);
  const Pinhole camera = reference.reference.camera.at_level(kFinestLevel);
  const DepthPixels& pixels = reference.reference.levels[kFinestLevel];
  std::vector<double> ratios;
  for (int i = 0; i < pixels.size(); ++i) {
    const DepthPixel pixel = pixels[i];
    const Vec3f point = warp(pixel);
    const Vec2f at = camera.pixel(point);
    if (!(point.z() > 0) || !is_inside(image.inverse_depths, at) ||
        !(square(pixel.inverse_depth) > 100 * pixel.variance))
      continue;
    const float theirs = image.inverse_depths(cvRound(at.y()), cvRound(at.x()));
    if (theirs > 0 && pixel.inverse_depth > 0)
      ratios.push_back(pixel.inverse_depth / point.z() / theirs);
  }
  way.pixels = static_cast<int>(ratios.size());
  if (ratios.size() < kFewestRatios) return way;
  const double scale = median(std::move(ratios));
  way.image_from_reference = {motion.rotation, scale * motion.translation, scale};
  return way;
}

Constraint constraint_of(const OneWay& way, int image, int reference, double inverse_depth) {
  const double trust = way.fit.overlap * square(way.fit.fitting);
  return {image, reference, *way.image_from_reference, trust * constraint_weights(inverse_depth),
          way.pixels};
}

}  // namespace

Vec<7> constraint_weights(double inverse_depth) {
  Vec<7> weights;
  weights << Vec3::Constant(300), Vec3::Constant(300 * inverse_depth), 100;
  return weights;
}

FinishedKeyframe::FinishedKeyframe(int index, const DepthMap& depths)
    : frame(index),
      image(depths.image()),
      reference(depths.reference()),
      inverse_depths(static_cast<int>(depths.cells().size()) / depths.columns(), depths.columns(),
                     0.0F),
      thumbnail(thumbnail_of(image)),
      cloud(cloud_of(depths)) {
  image.front().release();
  reference.levels.front() = {};
  for (int i = 0; const DepthMap::Cell& cell : depths.cells()) {
    if (cell.has_depth() && square(cell.smoothed) > 100 * cell.variance)
      inverse_depths(i) = cell.smoothed;
    ++i;
  }
}

std::size_t FinishedKeyframe::bytes() const {
  return 2 * image[kFinestLevel].total() + reference.bytes() +
         inverse_depths.total() * sizeof(float) + cloud->size() * sizeof(DenseReport::CloudPoint);
}

std::shared_ptr<const std::vector<DenseReport::CloudPoint>> cloud_of(const DepthMap& depths) {
  constexpr float kMaxUncertainty = 0.3F;
  std::vector<DenseReport::CloudPoint> cloud;
  cloud.reserve(depths.depth_count());
  for (int i = 0; i < std::ssize(depths.cells()); ++i) {
    const DepthMap::Cell& cell = depths.cells()[i];
    if (!cell.has_depth() || !(std::sqrt(cell.variance) < kMaxUncertainty * cell.smoothed))
      continue;
    const Vec2f pixel = depths.pixel(i);
    cloud.push_back({depths.camera().ray(pixel) / cell.smoothed,
                     std::sqrt(cell.variance) / cell.smoothed,
                     *depths.image().front().ptr(cvRound(pixel.y()), cvRound(pixel.x()))});
  }
  return std::make_shared<const std::vector<DenseReport::CloudPoint>>(std::move(cloud));
}

cv::Mat1f thumbnail_of(const Pyramid& image) {
  cv::Mat1f small;
  image.back().convertTo(small, CV_32F);
  cv::GaussianBlur(small, small, {}, 1.5);
  small -= cv::mean(small);
  small /= std::max(cv::norm(small), 1e-6);
  return small;
}

KeyframeAlignment align_keyframes(const FinishedKeyframe& a, const FinishedKeyframe& b,
                                  const Sim3& a_from_b, const LsdOptions& options) {
  constexpr double kMinOverlap = 0.3;
  constexpr double kMaxDisagreement = 0.06;  // In radians, in depths and in scale.
  std::array<OneWay, 2> ways;
  for (const int turn : {0, 1}) {
    const OneWay& way = ways[turn] =
        turn == 0 ? align_one_way(b, a, a_from_b, options)
                  : align_one_way(a, b, ways[0].image_from_reference->inverse(), options);
    if (way.fit.overlap < kMinOverlap || !way.image_from_reference)
      return {{},
              fmt::format("They overlap by only {:.0f} %, with {} known depths.",
                          100 * way.fit.overlap, way.pixels)};
    if (way.fit.fitting < (1 + 5 * options.min_fitting) / 6)
      return {{}, fmt::format("Only {:.0f} % of the pixels fit.", 100 * way.fit.fitting)};
  }
  Vec<7> gap = (*ways[0].image_from_reference * *ways[1].image_from_reference).log();
  gap.segment<3>(3) *= a.reference.inverse_depth;
  if (!(gap.norm() < kMaxDisagreement))
    return {{}, fmt::format("The alignments each way differ by {:.1f} %.", 100 * gap.norm())};
  return {{constraint_of(ways[0], 0, 1, a.reference.inverse_depth),
           constraint_of(ways[1], 1, 0, b.reference.inverse_depth)},
          fmt::format("{:.0f} % of the pixels fit, and the alignments each way agree to {:.1f} %.",
                      100 * ways[0].fit.fitting, 100 * gap.norm())};
}

}  // namespace slamscope
