#pragma once

#include <array>
#include <cmath>

#include <opencv2/core.hpp>
#include <opencv2/core/hal/intrin.hpp>

#include "core/geometry/matrix.h"
#include "core/simulation/texture.h"

namespace slamscope {

/// Four pixels or rays, which the processor works on at once.
using Lanes = cv::v_float32x4;

inline Lanes all_lanes(float value) { return cv::v_setall_f32(value); }

/// Reads a texture over the footprint of a pixel: trilinear, with several taps along its long side.
class TextureFilter {
 public:
  /// `across` and `down` are the steps in (u, v) from one pixel to the next.
  TextureFilter(const Texture& texture, const Vec2f& across, const Vec2f& down) {
    constexpr float kMostTaps = 4;
    const Vec2f texels(texture.size().width, texture.size().height);
    const float width = across.cwiseProduct(texels).norm();
    const float height = down.cwiseProduct(texels).norm();
    const float longer = std::max(width, height);
    const float shorter = std::max(1.0F, std::min(width, height));
    const int taps = cvRound(std::min(kMostTaps, std::max(1.0F, longer / shorter)));
    const float level =
        std::min(16.0F, std::log2(std::max(shorter, longer / static_cast<float>(taps))));
    const int fine = static_cast<int>(level);
    const float blend = level - static_cast<float>(fine);
    const Vec2f& side = width > height ? across : down;
    add_taps(texture.framed_level(fine), side, taps, 1 - blend);
    // Texels of twice the size need half the taps.
    if (blend > 0) add_taps(texture.framed_level(fine + 1), side, (taps + 1) / 2, blend);
  }

  Lanes at(const Lanes& u, const Lanes& v) const {
    Lanes sum = all_lanes(0);
    for (std::size_t i = 0; i < count_; ++i) sum += taps_[i].at(u, v);
    return sum;
  }

 private:
  struct Tap {
    const uchar* texels;
    int stride;
    Lanes width, height, x0, y0, weight;

    /// Bilinear, with the edge continued outwards.
    Lanes at(const Lanes& u, const Lanes& v) const {
      const Lanes x = cv::v_min(cv::v_max(u * width + x0, all_lanes(0)), width);
      const Lanes y = cv::v_min(cv::v_max(v * height + y0, all_lanes(0)), height);
      const Lanes column = cv::v_cvt_f32(cv::v_trunc(x));
      const Lanes row = cv::v_cvt_f32(cv::v_trunc(y));
      const cv::v_int32x4 index = cv::v_trunc(row * all_lanes(static_cast<float>(stride)) + column);
      std::array<int, 8> indices{};
      cv::v_store(indices.data(), index);
      cv::v_store(indices.data() + 4, index + cv::v_setall_s32(stride));
      cv::v_uint32x4 above;
      cv::v_uint32x4 below;
      cv::v_expand(cv::v_reinterpret_as_u16(cv::v_lut_pairs(texels, indices.data())), above, below);
      const auto between = [&](const cv::v_uint32x4& pair) {
        const Lanes left = cv::v_cvt_f32(cv::v_reinterpret_as_s32(pair & cv::v_setall_u32(0xFF)));
        const Lanes right = cv::v_cvt_f32(cv::v_reinterpret_as_s32(pair >> 8));
        return left + (x - column) * (right - left);
      };
      const Lanes top = between(above);
      return weight * (top + (y - row) * (between(below) - top));
    }
  };

  void add_taps(const cv::Mat& framed, const Vec2f& side, int count, float weight) {
    const Vec2f size(framed.cols - 2, framed.rows - 2);
    const auto n = static_cast<float>(count);
    for (int i = 0; i < count; ++i) {
      const Vec2f offset = ((static_cast<float>(i) + 0.5F) / n - 0.5F) * side.cwiseProduct(size);
      taps_[count_++] = {framed.data,
                         framed.cols,
                         all_lanes(size.x()),
                         all_lanes(size.y()),
                         all_lanes(offset.x() + 0.5F),
                         all_lanes(offset.y() + 0.5F),
                         all_lanes(weight / n)};
    }
  }

  std::array<Tap, 6> taps_;
  std::size_t count_ = 0;
};

}  // namespace slamscope
