#include "widgets/style/color_scale.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace slamscope {
namespace {

constexpr std::array<QRgb, 5> kRising{0x6a5fe0, 0x2a9fd6, 0x2fc596, 0xe8c21c, 0xf0452a};
constexpr std::array<QRgb, 5> kAboutZero{0x1f6fff, 0x62b4ff, 0xb4b8be, 0xffa24a, 0xff3b1f};

}  // namespace

QRgb color_at(ColorScale scale, double share) {
  const auto& stops = scale == ColorScale::rising ? kRising : kAboutZero;
  const double place = (share > 0 ? std::min(share, 1.0) : 0) * (kRising.size() - 1);
  const std::size_t below = std::min(static_cast<std::size_t>(place), stops.size() - 2);
  const auto mix = [&](int (*channel)(QRgb)) {
    return qRound(std::lerp(channel(stops[below]), channel(stops[below + 1]),
                            place - static_cast<double>(below)));
  };
  return qRgb(mix(qRed), mix(qGreen), mix(qBlue));
}

}  // namespace slamscope
