#pragma once

#include <filesystem>
#include <vector>

#include "core/io/images/image_files.h"

namespace slamscope {

struct StampedImage {
  Nanoseconds time = 0;
  StoredImage image;
};

/// Not just numbers that count the frames.
bool has_stamps_for_names(const ImageFolder& folder);

/// The images of `folder` that the table `index` lists by time and name, in order of time. Those
/// that are absent get one warning. Without an index, the images' names are their stamps.
std::vector<StampedImage> list_images(const std::filesystem::path& index,
                                      const std::filesystem::path& folder,
                                      std::vector<Warning>& warnings);

/// For each of `times`, the image taken within a millisecond of it, or an empty one.
std::vector<StoredImage> images_at(const std::vector<StampedImage>& images,
                                   const std::vector<Nanoseconds>& times);

/// Warns once if some of `images`, one for each of `times`, are empty.
void warn_of_lacking_right_images(const std::filesystem::path& folder,
                                  const std::vector<StoredImage>& images,
                                  const std::vector<Nanoseconds>& times,
                                  std::vector<Warning>& warnings);

/// Frames for the recording at `root`, which has no images: the ticks of a clock.
std::vector<Nanoseconds> regular_frames(const std::filesystem::path& root, Nanoseconds begin,
                                        Nanoseconds end, double rate_hz);

}  // namespace slamscope
