#include "core/filtering/map_policy/spread.h"

#include <algorithm>

namespace slamscope {
namespace {

// Distances in the image, as shares of its height.
constexpr double kAmpleClearance = 0.25;
constexpr double kMinClearance = 0.015;
constexpr double kAmpleMargin = 0.1;

/// A point near the border is likely to leave before it has been of use.
double border_merit(const Vec2& pixel, const Camera& camera) {
  const double margin =
      std::min({pixel.x(), pixel.y(), camera.width - pixel.x(), camera.height - pixel.y()});
  return std::clamp(margin / (kAmpleMargin * camera.height), 0.1, 1.0);
}

struct Contender {
  std::size_t place = 0;
  double merit = 0;
  double clearance = kAmpleClearance;
};

}  // namespace

std::vector<std::size_t> choose_spread(std::span<const Applicant> applicants,
                                       std::span<const Vec2> occupied, int count,
                                       const Camera& camera) {
  std::vector<Contender> open;
  open.reserve(applicants.size());
  for (const Applicant& a : applicants)
    open.push_back({open.size(), a.merit * border_merit(a.pixel, camera)});
  const auto occupy = [&](const Vec2& pixel) {
    for (Contender& c : open)
      c.clearance =
          std::min(c.clearance, (applicants[c.place].pixel - pixel).norm() / camera.height);
    std::erase_if(open, [](const Contender& c) { return c.clearance < kMinClearance; });
  };
  for (const Vec2& pixel : occupied) occupy(pixel);

  std::vector<std::size_t> chosen;
  while (std::ssize(chosen) < count && !open.empty()) {
    chosen.push_back(
        std::ranges::max(open, {}, [](const Contender& c) { return c.merit * c.clearance; }).place);
    occupy(applicants[chosen.back()].pixel);
  }
  return chosen;
}

}  // namespace slamscope
