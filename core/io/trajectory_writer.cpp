#include <fmt/format.h>

#include "core/io/atomic_file.h"
#include "core/io/pose_numbers.h"
#include "core/io/stamps.h"
#include "core/io/trajectory_file.h"

namespace slamscope {
namespace {

std::string tum_row(const StampedPose& pose) {
  const Eigen::Quaterniond& q = pose.world_from_body.rotation.quaternion();
  return fmt::format("{} {} {} {} {} {}", format_seconds(pose.time),
                     joined(pose.world_from_body.translation, " "), q.x(), q.y(), q.z(), q.w());
}

std::string euroc_row(const StampedPose& pose) {
  const Eigen::Quaterniond& q = pose.world_from_body.rotation.quaternion();
  return fmt::format("{},{},{},{},{},{}", pose.time, joined(pose.world_from_body.translation, ","),
                     q.w(), q.x(), q.y(), q.z());
}

std::string euroc_header(bool with_states) {
  std::string header =
      "#timestamp [ns]" + axis_labels("p_RS_R", "m") + ",q_RS_w []" + axis_labels("q_RS", "");
  if (!with_states) return header;
  return header + axis_labels("v_RS_R", "m s^-1") + axis_labels("b_w_RS_S", "rad s^-1") +
         axis_labels("b_a_RS_S", "m s^-2");
}

}  // namespace

std::string format_trajectory(const Trajectory& trajectory, TrajectoryFormat format,
                              std::span<const VehicleState> states) {
  const bool with_states = !states.empty() && states.size() == trajectory.size();
  std::string text;
  if (format == TrajectoryFormat::tum) text = "# timestamp [s] tx ty tz qx qy qz qw\n";
  if (format == TrajectoryFormat::euroc) text = euroc_header(with_states) + '\n';
  for (std::size_t i = 0; i < trajectory.size(); ++i) {
    switch (format) {
      case TrajectoryFormat::tum:
        text += tum_row(trajectory[i]);
        break;
      case TrajectoryFormat::kitti:
        text += fmt::format("{}", fmt::join(rows_of(trajectory[i].world_from_body), " "));
        break;
      case TrajectoryFormat::euroc:
        text += euroc_row(trajectory[i]);
        if (with_states) {
          text += fmt::format(",{},{},{}", joined(states[i].velocity, ","),
                              joined(states[i].gyro_bias, ","), joined(states[i].accel_bias, ","));
        }
        break;
    }
    text += '\n';
  }
  return text;
}

void write_trajectory(const std::filesystem::path& file, const Trajectory& trajectory,
                      TrajectoryFormat format, std::span<const VehicleState> states) {
  write_file_atomically(file, format_trajectory(trajectory, format, states));
}

}  // namespace slamscope
