#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace slamscope {

/// What an estimator does with one frame, in this order.
enum class FrameStage : std::uint8_t { predict, associate, gate, correct };

inline constexpr std::array kFrameStages{FrameStage::predict, FrameStage::associate,
                                         FrameStage::gate, FrameStage::correct};

/// As in a session file.
constexpr std::string_view name_of(FrameStage stage) {
  constexpr std::array kNames{"predict", "associate", "gate", "correct"};
  return kNames.at(static_cast<std::size_t>(stage));
}

}  // namespace slamscope
