#pragma once

#include "core/io/bag/contents.h"

namespace slamscope::bag {

/// By role. One that nothing fills is absent.
using ChosenTopics = std::map<std::string, std::string>;

/// Those of the user, and for the other roles the topic about which there is no doubt. Fills in
/// `notes` first. Throws InputError for a wrong choice, and Incomplete if the camera or the IMU is
/// in doubt. Doubt about another role is a warning.
ChosenTopics choose_topics(const Contents& contents,
                           const std::map<std::string, std::string>& wanted, OpenNotes& notes,
                           std::vector<Warning>& warnings);

/// The CameraInfo topic of an image topic, by ROS's rule that they share a namespace. Else null.
const Topic* camera_info_of(const Contents& contents, const Topic& images);

}  // namespace slamscope::bag
