#include "core/simulation/renderer.h"

#include <array>
#include <cmath>
#include <limits>

#include <opencv2/core.hpp>

namespace slamscope {
namespace {

/// Boxes are culled once for a tile. Texture filtering is chosen once for a block.
constexpr int kTile = 32;
constexpr int kBlock = 8;
constexpr int kEdgeSamples = 8;
constexpr float kMostTaps = 3;

/// Reads a texture over the footprint of a pixel: trilinear, with several taps along its long side.
class Filter {
 public:
  /// `across` and `down` are the steps in (u, v) from one pixel to the next.
  Filter(const Texture& texture, const Vec2f& across, const Vec2f& down) {
    const Vec2f texels(texture.size().width, texture.size().height);
    const float width = across.cwiseProduct(texels).norm();
    const float height = down.cwiseProduct(texels).norm();
    const float longer = std::max(width, height);
    const float shorter = std::max(1.0F, std::min(width, height));
    const float taps = std::min(kMostTaps, std::max(1.0F, std::round(longer / shorter)));
    const float level = std::min(16.0F, std::log2(std::max(shorter, longer / taps)));
    taps_ = static_cast<int>(taps);
    step_ = (width > height ? across : down) / taps;
    fine_ = &texture.level(static_cast<std::size_t>(level));
    coarse_ = &texture.level(static_cast<std::size_t>(level) + 1);
    blend_ = level - std::floor(level);
  }

  float at(const Vec2f& uv) const {
    Vec2f tap = uv - step_ * (static_cast<float>(taps_ - 1) / 2);
    float sum = 0;
    for (int i = 0; i < taps_; ++i, tap += step_) sum += fine_->at(tap.x(), tap.y());
    const float fine = sum / static_cast<float>(taps_);
    if (blend_ == 0) return fine;
    // Texels of twice the size need one tap fewer.
    const float coarse = taps_ < 3 ? coarse_->at(uv.x(), uv.y())
                                   : (coarse_->at(uv.x() - step_.x(), uv.y() - step_.y()) +
                                      coarse_->at(uv.x() + step_.x(), uv.y() + step_.y())) /
                                         2;
    return fine + blend_ * (coarse - fine);
  }

 private:
  const Texture::Level* fine_;
  const Texture::Level* coarse_;
  float blend_;
  int taps_;
  Vec2f step_;
};

}  // namespace

/// One image in the making. A square whose corners see the same face is filled from that face's
/// texture; any other is split, down to single pixels, which are sampled several times.
class Renderer::View {
 public:
  View(const Renderer& renderer, const Scene& scene, std::span<const Texture> textures,
       const Se3& world_from_camera)
      : rays_(renderer.rays_),
        scene_(scene),
        textures_(textures),
        eye_(world_from_camera.translation),
        rotation_(world_from_camera.rotation.matrix()),
        light_(renderer.camera_.height, renderer.camera_.width, 0.0F) {
    for (const Face& face : scene.faces()) {
      Mat3 ray_from_uv;
      ray_from_uv << face.right, face.down, face.corner - eye_;
      ray_from_uv = rotation_.transpose() * ray_from_uv;
      uv_from_ray_.emplace_back(ray_from_uv.inverse().cast<float>());
      if (face.normal().dot(eye_ - face.corner) <= 0) continue;
      for (const Vec3& uv : {Vec3(0, 0, 1), Vec3(1, 0, 1), Vec3(0, 1, 1), Vec3(1, 1, 1)}) {
        const auto pixel = renderer.camera_.project(ray_from_uv * uv);
        if (pixel && renderer.camera_.contains(*pixel, -0.5)) {
          tips_.emplace_back(cvRound(pixel->x()), cvRound(pixel->y()));
        }
      }
    }
  }

  cv::Mat1f render() {
    for (int y = 0; y < light_.rows; y += kTile) {
      for (int x = 0; x < light_.cols; x += kTile) {
        const cv::Rect tile = cv::Rect(x, y, kTile, kTile) & cv::Rect({}, light_.size());
        cull(tile);
        fill(tile);
      }
    }
    return light_;
  }

 private:
  Vec3f corner_ray(int x, int y) const { return Vec3f::Map(rays_(y, x).val); }

  int face_along(const Vec3f& ray) const {
    return scene_.cast(eye_, rotation_ * ray.cast<double>(), solids_).face;
  }

  /// The face at a corner of a pixel of the current tile.
  int face_at(int x, int y) {
    int& face = corner_faces_(y - tile_.y, x - tile_.x);
    if (face == kNotCast) face = face_along(corner_ray(x, y));
    return face;
  }

  /// Starts a tile: keeps the boxes that reach into a pyramid around its rays.
  void cull(const cv::Rect& tile) {
    tile_ = tile;
    corner_faces_.setConstant(kNotCast);
    tile_tips_.clear();
    std::ranges::copy_if(tips_, std::back_inserter(tile_tips_),
                         [&](const cv::Point& tip) { return tile.contains(tip); });

    const auto world_ray = [&](int x, int y) -> Vec3 {
      return rotation_ * corner_ray(x, y).cast<double>();
    };
    const std::array corners{world_ray(tile.x, tile.y), world_ray(tile.br().x, tile.y),
                             world_ray(tile.br().x, tile.br().y), world_ray(tile.x, tile.br().y)};
    // The lens bends the tile's sides, so the pyramid is a little wider than its corners.
    const Vec3 slack = 0.03 * (corners[0] + corners[1] + corners[2] + corners[3]);
    Mat<4, 3> inward;
    for (int i = 0; i < 4; ++i) {
      const auto widened = [&](int n) -> Vec3 {
        return 1.12 * corners[static_cast<std::size_t>(n % 4)] - slack;
      };
      inward.row(i) = widened(i).cross(widened(i + 1));
    }
    solids_.clear();
    for (std::size_t i = 1; i < scene_.boxes().size(); ++i) {
      const Box& box = scene_.boxes()[i];
      const Vec<4> reach =
          inward * (box.centre - eye_) + (inward * box.axes).cwiseAbs() * box.half_size;
      if (!(reach.array() < 0).any()) solids_.push_back(i);
    }
  }

  /// The corner of a box can reach into a square without covering any of its corners.
  bool sees_one_face(const cv::Rect& area) {
    const int face = face_at(area.x, area.y);
    const cv::Point end = area.br();
    return face == face_at(end.x, area.y) && face == face_at(area.x, end.y) &&
           face == face_at(end.x, end.y) &&
           std::ranges::none_of(tile_tips_, [&](const cv::Point& p) { return area.contains(p); });
  }

  void fill(const cv::Rect& area) {
    if (area.empty()) return;
    if (std::max(area.width, area.height) <= kBlock && sees_one_face(area)) {
      shade(area, face_at(area.x, area.y), 1);
    } else if (area.area() == 1) {
      fill_edge_pixel(area);
    } else {
      const cv::Point middle = (area.tl() + area.br()) / 2;
      for (const int y : {area.y, area.br().y}) {
        for (const int x : {area.x, area.br().x}) fill({middle, cv::Point(x, y)});
      }
    }
  }

  /// Each face gets the share of the pixel that it covers, sampled on a lattice with no two
  /// samples in one row or column.
  void fill_edge_pixel(const cv::Rect& pixel) {
    const Vec3f origin = corner_ray(pixel.x, pixel.y);
    const Vec3f across = (corner_ray(pixel.x + 1, pixel.y) - origin) / kEdgeSamples;
    const Vec3f down = (corner_ray(pixel.x, pixel.y + 1) - origin) / kEdgeSamples;
    std::array<int, kEdgeSamples> faces{};
    for (int i = 0; int& face : faces) {
      face = face_along(origin + (static_cast<float>(i) + 0.5F) * across +
                        (static_cast<float>((3 * i + 2) % kEdgeSamples) + 0.5F) * down);
      ++i;
    }
    for (auto* face = faces.begin(); face != faces.end(); ++face) {
      if (std::find(faces.begin(), face, *face) != face) continue;
      shade(pixel, *face, static_cast<float>(std::ranges::count(faces, *face)) / kEdgeSamples);
    }
  }

  void shade(const cv::Rect& area, int face, float share) {
    if (face < 0) return;
    const Mat3f homography = uv_from_ray_[static_cast<std::size_t>(face)];
    const auto uv_of = [&](const Vec3f& ray) -> Vec2f { return (homography * ray).hnormalized(); };
    const cv::Point middle = area.tl() + cv::Point(area.width / 2, area.height / 2);
    const Vec2f uv = uv_of(corner_ray(middle.x, middle.y));
    const Filter filter(textures_[static_cast<std::size_t>(face)],
                        uv_of(corner_ray(middle.x + 1, middle.y)) - uv,
                        uv_of(corner_ray(middle.x, middle.y + 1)) - uv);
    for (int y = area.y; y < area.br().y; ++y) {
      for (int x = area.x; x < area.br().x; ++x) {
        light_(y, x) += share * filter.at(uv_of(corner_ray(x, y) + corner_ray(x + 1, y + 1)));
      }
    }
  }

  static constexpr int kNotCast = -2;

  const cv::Mat3f& rays_;
  const Scene& scene_;
  std::span<const Texture> textures_;
  Vec3 eye_;
  Mat3 rotation_;
  std::vector<Mat3f> uv_from_ray_;  ///< For each face.
  std::vector<cv::Point> tips_;     ///< The pixels that hold a corner of a face.
  cv::Mat1f light_;

  cv::Rect tile_;
  std::vector<std::size_t> solids_;
  std::vector<cv::Point> tile_tips_;
  Eigen::Matrix<int, kTile + 1, kTile + 1> corner_faces_;
};

Renderer::Renderer(const Camera& camera)
    : camera_(camera), rays_(camera.height + 1, camera.width + 1) {
  const Vec3 none = Vec3::Constant(std::numeric_limits<double>::quiet_NaN());
  for (int y = 0; y < rays_.rows; ++y) {
    for (int x = 0; x < rays_.cols; ++x) {
      Vec3f::Map(rays_(y, x).val) =
          camera.unproject({x - 0.5, y - 0.5}).value_or(none).cast<float>();
    }
  }
}

cv::Mat1f Renderer::render(const Scene& scene, std::span<const Texture> textures,
                           const Se3& world_from_camera) const {
  return View(*this, scene, textures, world_from_camera).render();
}

cv::Mat expose(const cv::Mat1f& light, double sigma, Random random) {
  // A number drawn for each pixel would cost more than the rendering: each row takes a random
  // stretch of one long table.
  static const cv::Mat1f table = [] {
    cv::Mat1f values(1, 1 << 18);
    cv::RNG(1).fill(values, cv::RNG::NORMAL, 0, 1);
    return values;
  }();
  cv::Mat image(light.size(), CV_8U);
  for (int y = 0; y < light.rows; ++y) {
    const int start = random.index(table.cols - light.cols);
    cv::addWeighted(light.row(y), 1, table.colRange(start, start + light.cols), sigma, 0,
                    image.row(y), CV_8U);
  }
  return image;
}

}  // namespace slamscope
