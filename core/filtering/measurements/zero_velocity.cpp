#include "core/filtering/measurements/zero_velocity.h"

#include <cmath>

#include <Eigen/LU>

#include "core/model/statistics.h"

namespace slamscope {
namespace {

constexpr std::size_t kMinTracks = 12;
/// In working pixels: what a vehicle's vibration does to the image.
constexpr double kTremble = 0.25;

struct Flow {
  Vec2 from;
  Vec2 shift;
};

std::vector<Flow> flow_between(const Features& before, const Features& after) {
  std::vector<Flow> flow;
  for (const Track& track : after.tracks) {
    if (const Track* earlier = before.find_track(track.id)) {
      flow.push_back(
          {earlier->pixel.cast<double>(), (track.pixel - earlier->pixel).cast<double>()});
    }
  }
  return flow;
}

double median_shift(const std::vector<Flow>& flow) {
  std::vector<double> lengths;
  lengths.reserve(flow.size());
  for (const Flow& f : flow) lengths.push_back(f.shift.norm());
  return median(std::move(lengths));
}

/// The root mean square of the affine field that fits the flow. Noise averages out of it, so it
/// shows motion well below the noise of one track. Shifts over `limit` are outliers.
double coherent_shift(const std::vector<Flow>& flow, double limit) {
  Mat3 normal = 1e-9 * Mat3::Identity();
  Mat<3, 2> moments = Mat<3, 2>::Zero();
  for (const Flow& f : flow) {
    if (f.shift.norm() > limit) continue;
    const Vec3 basis(1, f.from.x(), f.from.y());
    normal += basis * basis.transpose();
    moments += basis * f.shift.transpose();
  }
  return std::sqrt(std::abs((moments.transpose() * normal.inverse() * moments).trace()) /
                   normal(0, 0));
}

}  // namespace

void RestDetector::observe(Nanoseconds time, std::shared_ptr<const Features> features) {
  window_.emplace_back(time, std::move(features));
  while (window_.size() > 2 && time - window_[1].first >= kWindow) window_.pop_front();
}

std::optional<double> RestDetector::unnoticed_flow() const {
  if (window_.size() < 2 || window_.back().first - window_.front().first < kWindow)
    return std::nullopt;
  const Features& now = *window_.back().second;
  const std::vector<Flow> flow = flow_between(*window_.front().second, now);
  if (flow.size() < kMinTracks) return std::nullopt;

  // At rest, the typical shift is noise, of which six fitted numbers pick up their share.
  const double typical = median_shift(flow);
  const double tremble = kTremble * now.pixel_size;
  const double noise_share = std::min(0.6, 3.5 / std::sqrt(static_cast<double>(flow.size())));
  const double limit = tremble + noise_share * typical;
  const double coherent = coherent_shift(flow, 3 * typical + tremble);
  if (typical > 20 * tremble || coherent > limit) return std::nullopt;
  return limit / to_seconds(window_.back().first - window_.front().first);
}

LinearMeasurements zero_velocity(const Vehicle& vehicle, double sigma) {
  // The turn of the world takes the velocity along, and must not be learnt from this.
  std::array<SparseRow, 3> rows;
  add_block(rows, kVelocity, Mat3::Identity());
  add_block(rows, kOrientation, hat(vehicle.velocity));
  return {{rows.begin(), rows.end()}, -vehicle.velocity, square(sigma) * MatX::Identity(3, 3)};
}

}  // namespace slamscope
