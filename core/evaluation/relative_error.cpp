#include "core/evaluation/relative_error.h"

#include <algorithm>

namespace slamscope {
namespace {

Se3 motion_error(const PosePair& from, const PosePair& to) {
  return (from.truth.inverse() * to.truth).inverse() * (from.estimate.inverse() * to.estimate);
}

void add_to_mean(DriftRate& rate, const Se3& error, double length) {
  ++rate.segments;
  const double per_100m = 100 / length;
  rate.percent += (per_100m * error.translation.norm() - rate.percent) / rate.segments;
  rate.degrees_per_100m +=
      (per_100m * error.rotation.log().norm() / kDegree - rate.degrees_per_100m) / rate.segments;
}

}  // namespace

RelativeError relative_error(std::span<const PosePair> pairs, Nanoseconds interval) {
  // Stamps jitter, so a pair that is a little early counts too.
  const Nanoseconds shortest = interval - interval / 100;
  std::vector<double> distances;
  std::vector<double> angles;
  for (const PosePair& from : pairs) {
    const auto to = std::ranges::lower_bound(pairs, from.time + shortest, {}, &PosePair::time);
    if (to == pairs.end() || to->time - from.time > 2 * interval) continue;
    const Se3 error = motion_error(from, *to);
    distances.push_back(error.translation.norm());
    angles.push_back(error.rotation.log().norm());
  }
  return {statistics_of(std::move(distances)), statistics_of(std::move(angles))};
}

std::optional<Drift> kitti_drift(std::span<const PosePair> pairs) {
  return drift_over(pairs, 100, 10);
}

std::optional<double> shortest_stretch(double path_length) {
  for (const double length : {100.0, 50.0, 20.0, 10.0, 5.0, 2.0, 1.0, 0.5, 0.2, 0.1}) {
    if (6 * length <= path_length) return length;
  }
  return std::nullopt;
}

std::optional<Drift> drift_over(std::span<const PosePair> pairs, double shortest,
                                std::size_t stride) {
  const std::vector<double> travelled = distances_travelled(pairs);
  Drift drift;
  for (int multiple = 1; multiple <= 8; ++multiple) {
    DriftRate rate{.length = shortest * multiple};
    for (std::size_t first = 0; first < pairs.size(); first += stride) {
      const auto last = std::ranges::upper_bound(travelled, travelled[first] + rate.length);
      if (last == travelled.end()) break;
      const Se3 error = motion_error(pairs[first], pairs.begin()[last - travelled.begin()]);
      add_to_mean(rate, error, rate.length);
      add_to_mean(drift.overall, error, rate.length);
    }
    if (rate.segments > 0) drift.by_length.push_back(rate);
  }
  if (drift.by_length.empty()) return std::nullopt;
  return drift;
}

std::vector<double> distances_travelled(std::span<const PosePair> pairs) {
  std::vector<double> travelled(pairs.size(), 0.0);
  for (std::size_t i = 1; i < pairs.size(); ++i) {
    travelled[i] =
        travelled[i - 1] + (pairs[i].truth.translation - pairs[i - 1].truth.translation).norm();
  }
  return travelled;
}

}  // namespace slamscope
