#pragma once

#include <array>

#include "core/geometry/matrix.h"
#include "core/simulation/rendering/texture.h"

namespace slamscope {

/// Pixels are shaded in square blocks of this side.
inline constexpr int kBlockSide = 8;
/// A number for each pixel of a block, row by row.
using BlockValues = std::array<float, std::size_t{kBlockSide} * kBlockSide>;

/// Reads a texture over the footprint of a pixel: trilinear, with several taps along its long side.
class TextureFilter {
 public:
  /// `across` and `down` are the steps in (u, v) from one pixel to the next.
  TextureFilter(const Texture& texture, const Vec2f& across, const Vec2f& down);

  /// The texture at the first `count` points, which are whole rows. The other values are 0.
  BlockValues at(const BlockValues& u, const BlockValues& v, std::size_t count) const;

 private:
  /// One bilinear read, with the edge continued outwards.
  struct Tap {
    const uchar* texels;
    int stride;
    float width, height, x0, y0, weight;
  };

  void add_taps(const cv::Mat& framed, const Vec2f& side, int count, float weight);

  template <std::size_t Lanes>
  void sum_taps(const BlockValues& u, const BlockValues& v, std::size_t count,
                BlockValues& sum) const;
  /// The same bytes from eight lanes at a time, for processors that have them.
  void sum_taps_wide(const BlockValues& u, const BlockValues& v, std::size_t count,
                     BlockValues& sum) const;

  std::array<Tap, 6> taps_;
  std::size_t tap_count_ = 0;
};

}  // namespace slamscope
