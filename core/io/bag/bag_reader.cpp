#include "core/io/bag/bag_reader.h"

#include <fmt/format.h>

#include "core/io/bag/chunks.h"
#include "core/io/bag/field_reader.h"
#include "core/io/bag/poses.h"
#include "core/io/bag/topic_choice.h"
#include "core/io/datasets/recording_builder.h"
#include "core/io/files/folders.h"
#include "core/io/images/image_decoding.h"
#include "core/io/sensors/aiding_files.h"
#include "core/io/sensors/imu_file.h"
#include "core/io/trajectories/pose_numbers.h"
#include "core/io/trajectories/truth_file.h"

namespace slamscope::bag {
namespace {

namespace fs = std::filesystem;

cv::Mat decode_message(const Stretch& message, Kind kind, bool cdr, const fs::path& name) {
  try {
    const std::string bytes = message.all(kMaxChunkBytes);
    FieldReader fields(bytes, cdr);
    fields.header();
    if (kind == Kind::image) return decode_raw_image(fields, name);
    fields.text();  // Its format, which the bytes tell too.
    return decode_image(fields.bytes(), name);
  } catch (const Damage& damage) {
    throw InputError(name, 0, damage.what());
  }
}

bool is_rectified(const Topic& images) {
  return images.channel.topic.find("_rect") != std::string::npos;
}

/// By way of the file that ROS would save for it, so that both are checked alike.
CameraCalibration calibration_in(const CameraInfo& info, bool rectified, const fs::path& name) {
  const std::vector<double>& p = info.p;
  const std::vector<double> k =
      rectified ? std::vector{p[0], 0.0, p[2], 0.0, p[5], p[6], 0.0, 0.0, 1.0} : info.k;
  std::string yaml =
      fmt::format("{{width: {}, height: {}, K: [{}]", info.width, info.height, fmt::join(k, ", "));
  if (!rectified && !info.d.empty()) {
    yaml += fmt::format(", D: [{}], distortion_model: {}", fmt::join(info.d, ", "),
                        yaml_quoted(info.model.empty() ? "plumb_bob" : info.model));
  }
  return camera_calibration_in(parse_yaml(yaml + '}', name));
}

/// A stereo pair's baseline is in the fourth entry of P, between the rectified cameras.
std::optional<Se3> right_from_left(const CameraInfo& left, const CameraInfo& right,
                                   bool rectified) {
  const auto rectified_from_raw = [rectified](const CameraInfo& info) {
    const std::vector<double>& r = info.r;
    const std::array<double, 12> rows{r[0], r[1], r[2], 0,    r[3], r[4],
                                      r[5], 0,    r[6], r[7], r[8], 0};
    return rectified ? Se3() : pose_from_rows(rows).value_or(Se3());
  };
  const Vec3 shift(right.p[3] / right.p[0] - left.p[3] / left.p[0], 0, 0);
  if (shift.x() == 0 || !is_position(shift)) return std::nullopt;
  return rectified_from_raw(right).inverse() * Se3{So3(), shift} * rectified_from_raw(left);
}

class BagReader {
 public:
  BagReader(const Contents& contents, const OpenOptions& options)
      : contents_(&contents),
        options_(&options),
        builder_(options, RecordingBuilder::Own::nothing) {
    builder_.warnings = builder_.notes().flaws = contents.warnings;
    builder_.notes().format = contents.format;
    std::map<std::string, std::string> wanted = options.supplements.topics;
    if (!options.truth.empty()) wanted["truth"] = kNoTopic;
    if (!options.supplements.imu.empty()) wanted["imu"] = kNoTopic;
    chosen_ = choose_topics(contents, wanted, builder_.notes(), builder_.warnings);
  }

  Dataset read() && {
    read_imu();
    if (const Topic* left = topic("camera")) read_cameras(*left);
    if (const Topic* range = topic("range")) read_range(*range);
    if (chosen_.contains("truth")) read_truth(chosen_.at("truth"));
    if (builder_.is_empty() && options_->truth.empty()) {
      throw Incomplete(contents_->path, 0,
                       pose_sources(*contents_).empty()
                           ? "has no images, IMU or poses to use"
                           : fmt::format("has no images or IMU to use; to look at its poses, "
                                         "choose with --topic truth=NAME from {}",
                                         fmt::join(pose_sources(*contents_), ", ")));
    }
    fs::path name = whole_path(contents_->path);
    if (name.filename() == "metadata.yaml") name = name.parent_path();
    return std::move(builder_).finish(
        contents_->path, is_folder(name) ? name.filename() : name.stem(), contents_->format);
  }

 private:
  const Topic* topic(const std::string& role) const {
    return chosen_.contains(role) ? &contents_->topics.at(chosen_.at(role)) : nullptr;
  }
  fs::path name_of(const Topic& topic) const { return contents_->name_of(topic.channel.topic); }
  std::vector<TimedRow> rows_of(const Topic& topic) {
    return mend_messages(topic.rows, name_of(topic), builder_.warnings);
  }

  void read_imu() {
    const Topic* imu = topic("imu");
    if (imu == nullptr) return builder_.read_imu({}, {});
    const std::optional<ImuCalibration> calibration = builder_.imu_calibration({});
    builder_.set_imu(
        name_of(*imu),
        imu_samples(rows_of(*imu), name_of(*imu), calibration.value_or(ImuCalibration())),
        calibration);
    if (builder_.streams.rig.imu) body_frame_ = imu->frame;
  }

  std::vector<StampedImage> images_of(const Topic& topic) {
    std::vector<StampedImage> images;
    // One name for all, as a path for each would take more memory than the rest of the index.
    const auto name = std::make_shared<const fs::path>(name_of(topic));
    for (const TimedRow& row : rows_of(topic)) {
      images.push_back({row.time,
                        {.decode = [message = topic.images[row.index], kind = topic.kind,
                                    cdr = topic.channel.encoding == "cdr",
                                    name] { return decode_message(message, kind, cdr, *name); }}});
    }
    return images;
  }

  /// The given calibration, or else the bag's. Where that has no mounting, TF may have one.
  std::optional<CameraCalibration> calibration_of(const Topic& images, std::size_t index) {
    std::optional<CameraCalibration> camera = builder_.given_camera(index);
    const Topic* info = camera_info_of(*contents_, images);
    if (!camera && info != nullptr)
      camera = calibration_in(*info->camera, is_rectified(images), name_of(*info));
    if (!camera || camera->body_from_camera || camera->camera_from_previous) return camera;
    const Topic& left = *topic("camera");
    if (const Topic* left_info = camera_info_of(*contents_, left);
        index > 0 && info != nullptr && left_info != nullptr)
      camera->camera_from_previous =
          right_from_left(*left_info->camera, *info->camera, is_rectified(images));
    // Drivers that do not bother give all their sensors one frame.
    if (!camera->camera_from_previous && images.frame != body_frame_ &&
        (index == 0 || images.frame != left.frame)) {
      camera->body_from_camera = fixed_transform(*contents_, body_frame_, images.frame);
      camera->body_is_imu = true;
    }
    return camera;
  }

  void read_cameras(const Topic& left) {
    std::vector<StampedImage> images = images_of(left);
    if (images.empty()) return;
    builder_.notes().first_image = images.front().image.decode;
    std::optional<CameraCalibration> camera = calibration_of(left, 0);
    if (!camera) {
      throw Incomplete(name_of(left), 0,
                       "the bag has no CameraInfo for these images; name an EuRoC, Kalibr, OpenCV, "
                       "ROS or KITTI calibration with --calibration");
    }
    // Without an IMU the camera is the body, unless a calibration mounts it on another.
    if (!builder_.streams.rig.imu && !camera->body_from_camera) body_frame_ = left.frame;
    builder_.set_left_camera(std::move(images), *camera);
    if (const Topic* right = topic("right"))
      builder_.add_right_camera(name_of(*right), images_of(*right),
                                [&] { return calibration_of(*right, 1); });
  }

  void read_range(const Topic& range) {
    const std::vector<TimedRow> rows = rows_of(range);
    std::vector<ScalarSample> samples =
        length_samples(rows, name_of(range), 1, true, builder_.warnings);
    if (samples.empty()) return;
    Rig& rig = builder_.streams.rig;
    std::optional<Se3> mounting = range.frame == body_frame_
                                      ? std::nullopt
                                      : fixed_transform(*contents_, body_frame_, range.frame);
    if (mounting) {
      // ROS measures along x, and a rig along z.
      mounting->rotation = mounting->rotation * So3::exp({0, 90 * kDegree, 0});
    } else {
      builder_.warn(
          name_of(range),
          "TF does not say how it is mounted, so it is taken to be aimed as the camera is");
      mounting = rig.cameras.empty() ? Se3() : rig.cameras.front().body_from_camera;
    }
    rig.range_finder = {*mounting, kUsualRangeSigma,
                        std::clamp(rows.front().values[1], 0.0, 180 * kDegree)};
    builder_.streams.aiding.range = std::move(samples);
  }

  void read_truth(const std::string& source) {
    BagPoses poses;
    try {
      poses = read_poses(*contents_, source, builder_.warnings);
    } catch (const InputError& error) {
      if (options_->supplements.topics.contains("truth")) throw;
      return builder_.warnings.push_back({fmt::format("{}; going on without truth", error.what())});
    }
    builder_.truth.trajectory = std::move(poses.trajectory);
    check_truth_times(contents_->name_of(source), builder_.truth.trajectory,
                      builder_.streams.frame_times, builder_.warnings);
    change_body(
        builder_.truth,
        fixed_transform(*contents_, poses.frame, body_frame_).value_or(builder_.body_from_imu()));
  }

  const Contents* contents_;
  const OpenOptions* options_;
  RecordingBuilder builder_;
  ChosenTopics chosen_;
  std::string body_frame_;  ///< In TF, if it is known.
};

}  // namespace

Dataset open_contents(const Contents& contents, const OpenOptions& options) {
  return BagReader(contents, options).read();
}

Dataset open_bag(const fs::path& path, const OpenOptions& options) {
  return open_contents(*read_bag(path, options.watch), options);
}

}  // namespace slamscope::bag
