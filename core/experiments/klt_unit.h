#pragma once

#include <optional>

#include "core/model/recording.h"

namespace slamscope {

/// A unit of time that holds from machine to machine, in seconds on this one: the mean time for
/// OpenCV, on one thread and with buffers reused, to build the 4-level pyramid of a frame and track
/// 200 corners into it from the previous frame's ready pyramid, with a 21x21 window. It is the best
/// of three passes over pairs of frames spread through `recording`, decoded beforehand.
/// Empty without two images that have corners.
std::optional<double> measure_klt_unit(const Recording& recording);

}  // namespace slamscope
