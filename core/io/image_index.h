#pragma once

#include <filesystem>
#include <vector>

#include "core/model/dataset.h"

namespace slamscope {

struct StampedImage {
  Nanoseconds time = 0;
  std::filesystem::path file;
};

/// The images of `folder` that the table `index` lists by time and name, in order of time. Those
/// that are absent get one warning. Without an index, the images' names are their stamps.
std::vector<StampedImage> list_images(const std::filesystem::path& index,
                                      const std::filesystem::path& folder,
                                      std::vector<Warning>& warnings);

/// For each of `times`, the image taken within a millisecond of it, or an empty path.
std::vector<std::filesystem::path> images_at(const std::vector<StampedImage>& images,
                                             const std::vector<Nanoseconds>& times);

/// Warns once if some of `files`, one for each of `times`, are empty paths.
void warn_of_lacking_right_images(const std::filesystem::path& folder,
                                  const std::vector<std::filesystem::path>& files,
                                  const std::vector<Nanoseconds>& times,
                                  std::vector<Warning>& warnings);

/// Frames for the recording at `root`, which has no images: the ticks of a clock.
std::vector<Nanoseconds> regular_frames(const std::filesystem::path& root, Nanoseconds begin,
                                        Nanoseconds end, double rate_hz);

}  // namespace slamscope
