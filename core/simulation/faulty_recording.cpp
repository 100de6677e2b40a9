#include "core/simulation/fault_injector.h"

namespace slamscope {
namespace {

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
