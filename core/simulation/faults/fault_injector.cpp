#include "core/simulation/faults/fault_injector.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <opencv2/imgproc.hpp>

namespace slamscope {
namespace {

Nanoseconds clock_time(const Recording& recording, double seconds) {
  return recording.frame_times().front() + from_seconds(seconds);
}

Vec2 direction(double angle) { return {std::cos(angle), std::sin(angle)}; }

/// The given vector, or else one of the given size. Zero for a kind that has neither.
Vec3 offset_of(const Fault& fault, Random random) {
  if (!fault.settings.contains("size")) return Vec3::Zero();
  const bool spatial = fault.settings.contains("z");
  Vec3 given(fault.setting("x"), fault.setting("y"), spatial ? fault.setting("z") : 0);
  if (!given.isZero(0)) return given;
  Vec3 drawn = random.gaussian_vector<3>();
  if (!spatial) drawn.z() = 0;
  return fault.setting("size") * drawn.normalized();
}

/// The radius of the bivariate t distribution has a closed-form inverse.
Vec2 student_noise(double dof, Random random) {
  const double radius = std::sqrt(dof * (std::pow(1 - random.uniform(), -2 / dof) - 1));
  return radius * direction(random.uniform(0, kFullTurn));
}

/// Noise of unit variance whose correlation is exp(−|Δt|). A recursion would need the past; waves
/// with rates drawn from its spectrum, the Cauchy distribution, can be read at any time.
Vec2 wandering_noise(double time, Random random) {
  constexpr int kWaves = 16;
  Vec2 sum = Vec2::Zero();
  for (int i = 0; i < kWaves; ++i) {
    const double rate = std::tan(kFullTurn / 2 * ((i + random.uniform()) / kWaves - 0.5));
    sum += direction(rate * time + random.uniform(0, kFullTurn));
  }
  return std::sqrt(2.0 / kWaves) * sum;
}

Vec2 false_match(double share, double distance, Random random) {
  if (random.uniform() >= share) return Vec2::Zero();
  const double length = random.uniform(distance / 4, distance);
  return length * direction(random.uniform(0, kFullTurn));
}

/// Frames get the next sample too, to interpolate: the first time that one from `time` on is used.
template <typename Sample>
Nanoseconds first_use(const std::vector<Sample>& samples, Nanoseconds time) {
  const auto next = std::ranges::lower_bound(samples, time, {}, &Sample::time);
  if (next == samples.begin()) return std::numeric_limits<Nanoseconds>::min();
  return next == samples.end() ? time : next[-1].time + 1;
}

/// Keypoints have no identity, so an error that lasts belongs to a square of the image.
std::uint64_t square_of(const Vec2f& pixel) {
  constexpr float kSide = 32;
  const auto index = [](float x) { return static_cast<std::uint64_t>(std::max(0.0F, x / kSide)); };
  return (index(pixel.y()) << 16) + index(pixel.x());
}

Recording::Streams spoilt_streams(const Recording& clean, const FaultInjector& injector) {
  Recording::Streams streams = clean.streams();
  for (ImuSample& sample : streams.imu) injector.spoil_imu(sample);
  injector.spoil_aiding(streams.aiding);
  return streams;
}

class FaultyRecording : public Recording {
 public:
  FaultyRecording(std::shared_ptr<const Recording> clean, std::vector<Fault> faults,
                  FaultInjector injector)
      : Recording(spoilt_streams(*clean, injector)),
        clean_(std::move(clean)),
        faults_(std::move(faults)),
        injector_(std::move(injector)) {}

  std::span<const Fault> faults() const { return faults_; }

  bool has_images() const override { return clean_->has_images(); }
  cv::Mat image(int frame, int camera) const override {
    return injector_.spoil_image(clean_->image(frame, camera), frame);
  }
  std::optional<Features> measurements(int frame) const override {
    std::optional<Features> features = clean_->measurements(frame);
    if (features) injector_.spoil_features(*features, frame);
    return features;
  }

 private:
  std::shared_ptr<const Recording> clean_;
  std::vector<Fault> faults_;
  FaultInjector injector_;
};

}  // namespace

int first_frame_reached(const Recording& recording, FaultKind kind, double seconds) {
  Nanoseconds time = clock_time(recording, seconds);
  if (info_of(kind).target == FaultTarget::imu) time = first_use(recording.imu(), time);
  if (kind == FaultKind::attitude_drift) time = first_use(recording.aiding().attitude, time);
  const std::vector<Nanoseconds>& times = recording.frame_times();
  return static_cast<int>(std::ranges::lower_bound(times, time) - times.begin());
}

std::vector<Fault> in_order_of_start(std::vector<Fault> faults) {
  std::ranges::stable_sort(faults, {}, [](const Fault& f) { return std::pair(f.from, f.kind); });
  return faults;
}

FaultInjector::FaultInjector(const Recording& recording, std::vector<Fault> faults, Random random)
    : recording_(&recording) {
  std::map<FaultKind, std::uint64_t> earlier;
  for (const Fault& fault : in_order_of_start(std::move(faults))) {
    const Random own =
        random.stream(static_cast<std::uint64_t>(fault.kind)).stream(earlier[fault.kind]++);
    faults_.push_back(
        {fault, clock_time(recording, fault.from),
         fault.to ? clock_time(recording, *fault.to) : std::numeric_limits<Nanoseconds>::max(), own,
         offset_of(fault, own)});
  }
}

void FaultInjector::spoil_imu(ImuSample& sample) const {
  for (const Armed& armed : faults_) {
    if (!armed.covers(sample.time)) continue;
    if (armed.fault.kind == FaultKind::accel_bias) sample.accel += armed.offset;
    if (armed.fault.kind == FaultKind::gyro_bias) sample.gyro += armed.offset;
  }
}

void FaultInjector::spoil_aiding(AidingSamples& samples) const {
  for (const Armed& armed : faults_) {
    const Fault& fault = armed.fault;
    if (fault.kind == FaultKind::attitude_drift) {
      for (AttitudeSample& sample : samples.attitude) {
        if (!armed.covers(sample.time)) continue;
        const double degrees =
            fault.setting("offset") + fault.setting("rate") * to_seconds(sample.time - armed.begin);
        sample.world_from_body = So3::about_z(degrees * kDegree) * sample.world_from_body;
      }
    } else if (fault.kind == FaultKind::blackout) {
      std::erase_if(samples.camera_poses,
                    [&](const StampedPose& pose) { return armed.covers(pose.time); });
    } else if (fault.kind == FaultKind::height_scale) {
      for (auto* stream : {&samples.altitude, &samples.range}) {
        for (ScalarSample& sample : *stream) {
          if (armed.covers(sample.time)) sample.value *= fault.setting("factor");
        }
      }
    }
  }
}

cv::Mat FaultInjector::spoil_image(cv::Mat image, int frame) const {
  for (const Armed& armed : faults_) {
    if (image.empty() || !armed.covers(time_of(frame))) continue;
    if (armed.fault.kind == FaultKind::blackout) return cv::Mat::zeros(image.size(), image.type());
    if (armed.fault.kind == FaultKind::blur) {
      cv::Mat blurred;
      cv::GaussianBlur(image, blurred, {}, armed.fault.setting("sigma"));
      image = blurred;
    }
  }
  return image;
}

void FaultInjector::spoil_features(Features& features, int frame) const {
  const Nanoseconds time = time_of(frame);
  for (const Armed& armed : faults_) {
    const Fault& fault = armed.fault;
    if (info_of(fault.kind).target == FaultTarget::features && armed.covers(time)) {
      move_features(armed, features, frame);
    }
    if (fault.kind != FaultKind::blackout) continue;
    if (armed.covers(time)) {
      features.tracks.clear();
      features.right_tracks.clear();
      features.keypoints.clear();
    } else if (time >= armed.end) {
      const int back = first_frame_reached(*recording_, fault.kind, fault.to.value_or(0));
      if (back == first_frame_reached(*recording_, fault.kind, fault.from)) continue;
      for (auto* tracks : {&features.tracks, &features.right_tracks}) {
        for (Track& track : *tracks) track.age = std::min(track.age, frame - back);
      }
    }
  }
}

Nanoseconds FaultInjector::time_of(int frame) const {
  return recording_->frame_times().at(static_cast<std::size_t>(frame));
}

Vec2 FaultInjector::pixel_error(const Armed& armed, int frame, std::uint64_t id,
                                std::uint64_t lasting_id) const {
  const Fault& fault = armed.fault;
  const Random fresh = armed.random.stream(id).stream(static_cast<std::uint64_t>(frame));
  switch (fault.kind) {
    case FaultKind::heavy_tails:
      return fault.setting("scale") * student_noise(fault.setting("dof"), fresh);
    case FaultKind::coloured_noise:
      return fault.setting("sigma") *
             wandering_noise(to_seconds(time_of(frame) - time_of(0)) / fault.setting("tau"),
                             armed.random.stream(lasting_id));
    case FaultKind::false_matches:
      return false_match(fault.setting("share"), fault.setting("distance"), fresh);
    default:
      return armed.offset.head<2>();
  }
}

void FaultInjector::move_features(const Armed& armed, Features& features, int frame) const {
  constexpr std::uint64_t kBeyondTrackIds = std::uint64_t{1} << 32;
  constexpr std::uint64_t kIdsOfACamera = std::uint64_t{1} << 40;
  const std::vector<MountedCamera>& cameras = recording_->rig().cameras;
  const auto move = [&](Vec2f& pixel, std::size_t camera, std::uint64_t id,
                        std::uint64_t lasting_id) {
    const Camera& lens = cameras.at(camera).intrinsics;
    const Vec2f last(lens.width - 1, lens.height - 1);
    const std::uint64_t first = camera * kIdsOfACamera;
    const Vec2f moved =
        pixel + pixel_error(armed, frame, first + id, first + lasting_id).cast<float>();
    // Nothing is pushed out of the image, and what lay outside it is not pulled in.
    pixel = moved.cwiseMax(pixel.cwiseMin(0)).cwiseMin(pixel.cwiseMax(last)).eval();
  };
  for (std::size_t camera = 0; auto* tracks : {&features.tracks, &features.right_tracks}) {
    for (Track& track : *tracks) {
      const auto id = static_cast<std::uint32_t>(track.id);
      move(track.pixel, camera, id, id);
    }
    ++camera;
  }
  for (std::uint64_t next = kBeyondTrackIds; Keypoint& keypoint : features.keypoints) {
    std::uint64_t id = next++;
    std::uint64_t lasting_id = kBeyondTrackIds + square_of(keypoint.pixel);
    if (keypoint.track) id = lasting_id = static_cast<std::uint32_t>(*keypoint.track);
    move(keypoint.pixel, 0, id, lasting_id);
    if (keypoint.right_pixel) move(*keypoint.right_pixel, 1, id, lasting_id);
  }
}

Dataset with_faults(Dataset dataset, const std::vector<Fault>& faults, Random random) {
  if (faults.empty()) return dataset;
  const FaultInjector injector(*dataset.recording, faults, random);
  for (std::size_t i = 0; VehicleState& state : dataset.truth.states) {
    ImuSample biases{dataset.truth.trajectory[i++].time, state.gyro_bias, state.accel_bias};
    injector.spoil_imu(biases);
    state.gyro_bias = biases.gyro;
    state.accel_bias = biases.accel;
  }
  dataset.recording = std::make_shared<FaultyRecording>(dataset.recording, faults, injector);
  return dataset;
}

std::span<const Fault> faults_within(const Recording& recording) {
  const auto* faulty = dynamic_cast<const FaultyRecording*>(&recording);
  return faulty != nullptr ? faulty->faults() : std::span<const Fault>();
}

}  // namespace slamscope
