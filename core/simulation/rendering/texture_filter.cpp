#include "core/simulation/rendering/texture_filter.h"

#include <algorithm>
#include <cmath>
#include <cstring>

#include <opencv2/core/utility.hpp>

namespace slamscope {
namespace {

template <typename Number, std::size_t Lanes>
struct Vector {
  using Type [[gnu::vector_size(Lanes * sizeof(Number))]] = Number;
};

}  // namespace

TextureFilter::TextureFilter(const Texture& texture, const Vec2f& across, const Vec2f& down) {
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

void TextureFilter::add_taps(const cv::Mat& framed, const Vec2f& side, int count, float weight) {
  const Vec2f size(framed.cols - 2, framed.rows - 2);
  const auto n = static_cast<float>(count);
  for (int i = 0; i < count; ++i) {
    const Vec2f offset = ((static_cast<float>(i) + 0.5F) / n - 0.5F) * side.cwiseProduct(size);
    taps_[tap_count_++] = {framed.data,       framed.cols,       size.x(),  size.y(),
                           offset.x() + 0.5F, offset.y() + 0.5F, weight / n};
  }
}

/// Each stage covers the whole block, so that no arithmetic waits for a texel to arrive.
template <std::size_t Lanes>
[[gnu::always_inline]] inline void TextureFilter::sum_taps(const BlockValues& u,
                                                           const BlockValues& v, std::size_t count,
                                                           BlockValues& sum) const {
  using Floats = Vector<float, Lanes>::Type;
  using Ints = Vector<int, Lanes>::Type;
  constexpr std::size_t kPixels = BlockValues().size();
  std::array<int, kPixels> offsets;
  std::array<uchar, 4 * kPixels> squares;  // The 2x2 texels around each point.
  BlockValues rightward;
  BlockValues downward;
  for (std::size_t t = 0; t < tap_count_; ++t) {
    const Tap tap = taps_[t];
    for (std::size_t i = 0; i < count; i += Lanes) {
      Floats x;
      Floats y;
      std::memcpy(&x, &u[i], sizeof x);
      std::memcpy(&y, &v[i], sizeof y);
      x = x * tap.width + tap.x0;
      y = y * tap.height + tap.y0;
      x = x > 0 ? x : 0;  // Also if it is not a number.
      y = y > 0 ? y : 0;
      x = x < tap.width ? x : tap.width;
      y = y < tap.height ? y : tap.height;
      const Ints column = __builtin_convertvector(x, Ints);
      const Ints row = __builtin_convertvector(y, Ints);
      const Ints offset = row * tap.stride + column;
      x -= __builtin_convertvector(column, Floats);
      y -= __builtin_convertvector(row, Floats);
      std::memcpy(&offsets[i], &offset, sizeof offset);
      std::memcpy(&rightward[i], &x, sizeof x);
      std::memcpy(&downward[i], &y, sizeof y);
    }
    const uchar* const next_row = tap.texels + tap.stride;
#pragma GCC unroll 8
    for (std::size_t i = 0; i < count / kBlockSide * kBlockSide; ++i) {
      const int offset = offsets[i];
      std::memcpy(&squares[4 * i], tap.texels + offset, 2);
      std::memcpy(&squares[4 * i + 2], next_row + offset, 2);
    }
    for (std::size_t i = 0; i < count; i += Lanes) {
      Ints square;
      Floats x;
      Floats y;
      Floats total;
      std::memcpy(&square, &squares[4 * i], sizeof square);
      std::memcpy(&x, &rightward[i], sizeof x);
      std::memcpy(&y, &downward[i], sizeof y);
      std::memcpy(&total, &sum[i], sizeof total);
      Floats top = __builtin_convertvector(square & 0xFF, Floats);
      Floats bottom = __builtin_convertvector((square >> 16) & 0xFF, Floats);
      top += x * (__builtin_convertvector((square >> 8) & 0xFF, Floats) - top);
      bottom += x * (__builtin_convertvector((square >> 24) & 0xFF, Floats) - bottom);
      total += tap.weight * (top + y * (bottom - top));
      std::memcpy(&sum[i], &total, sizeof total);
    }
  }
}

#ifdef __x86_64__
[[gnu::target("avx2")]]
#endif
void TextureFilter::sum_taps_wide(const BlockValues& u, const BlockValues& v, std::size_t count,
                                  BlockValues& sum) const {
  sum_taps<8>(u, v, count, sum);
}

BlockValues TextureFilter::at(const BlockValues& u, const BlockValues& v, std::size_t count) const {
  static const bool wide = cv::checkHardwareSupport(CV_CPU_AVX2);
  BlockValues sum{};
  wide ? sum_taps_wide(u, v, count, sum) : sum_taps<4>(u, v, count, sum);
  return sum;
}

}  // namespace slamscope
