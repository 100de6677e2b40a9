#include "core/io/supplements.h"

#include <algorithm>

#include <fmt/format.h>

#include "core/io/text/text.h"
#include "core/model/input_error.h"

namespace slamscope {

void Supplements::set_topic(const std::string& role, const std::string& topic) {
  if (std::ranges::count(kTopicRoles, role) == 0 || topic.empty()) {
    throw InputError(
        fmt::format("a topic is chosen as ROLE=NAME, where the role is one of {}; not {}",
                    fmt::join(kTopicRoles, ", "), excerpt(role + '=' + topic)));
  }
  topics[role] = topic;
}

void Supplements::set_topic(const std::string& role_and_topic) {
  const std::size_t mark = role_and_topic.find('=');
  set_topic(role_and_topic.substr(0, mark),
            mark == std::string::npos ? "" : role_and_topic.substr(mark + 1));
}

void Supplements::set_rate(std::string_view text) {
  rate_hz = parse_number(text);
  if (rate_hz >= kLowestRateHz && rate_hz <= kHighestRateHz) return;
  throw InputError(fmt::format("a rate is {} to {} frames a second, not {}", kLowestRateHz,
                               kHighestRateHz, excerpt(text)));
}

void Supplements::add(const Supplements& other) {
  for (const auto path : {&Supplements::imu, &Supplements::imu_calibration, &Supplements::times}) {
    if (!(other.*path).empty()) this->*path = other.*path;
  }
  if (other.rate_hz) rate_hz = other.rate_hz;
  for (const auto& [role, topic] : other.topics) topics[role] = topic;
}

}  // namespace slamscope
