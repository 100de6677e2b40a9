#include "core/io/images/image_index.h"

#include <algorithm>
#include <cmath>

#include <fmt/core.h>

#include "core/io/files/folders.h"
#include "core/io/images/image_files.h"
#include "core/io/tables/timed_rows.h"
#include "core/io/text/text.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

bool is_stamp(const std::string& name) {
  const std::optional<double> stamp = parse_number(name);
  // Names like 000012 count frames, and so do KITTI's, which are ten digits long.
  const bool counts = name.find('.') == std::string::npos &&
                      (name.size() < 10 || (name.size() == 10 && name[0] == '0'));
  return stamp && std::isfinite(*stamp) && !counts;
}

std::vector<StampedImage> stamped_by_name(const fs::path& index, const ImageFolder& folder) {
  const auto no_stamp = [&](const fs::path& file) {
    return InputError(index, 0,
                      fmt::format("no such file, and the name {} is not a time; supply this index, "
                                  "with rows of time and file name",
                                  excerpt(file.filename().string())));
  };
  std::vector<double> stamps;
  for (const auto& [name, file] : folder.files()) {
    if (!is_stamp(name)) throw no_stamp(file);
    stamps.push_back(*parse_number(name));
  }
  const TimeUnit unit = detect_time_unit(stamps, std::nullopt, TimedLayout().longest_step).unit;
  std::map<Nanoseconds, fs::path> by_time;
  for (const auto& [name, file] : folder.files()) {
    const std::optional<Nanoseconds> time = parse_stamp(name, unit);
    if (!time) throw no_stamp(file);
    by_time.emplace(*time, *folder.find(name));
  }
  std::vector<StampedImage> images;
  images.reserve(by_time.size());
  for (const auto& [time, file] : by_time) images.push_back({time, {file}});
  return images;
}

}  // namespace

bool has_stamps_for_names(const ImageFolder& folder) {
  return std::ranges::all_of(folder.files(),
                             [](const auto& entry) { return is_stamp(entry.first); });
}

std::vector<StampedImage> list_images(const fs::path& index, const fs::path& folder,
                                      std::vector<Warning>& warnings) {
  const ImageFolder present(folder);
  if (!is_present(index)) return stamped_by_name(index, present);

  const TextTable table(index, warnings);
  const std::size_t after_time = table.header().time_column().value_or(0) + 1;
  const std::size_t name_column = table.header().find("filename file image").value_or(after_time);
  std::vector<StampedImage> images;
  std::vector<TimedRow> absent;
  for (const TimedRow& row : read_timed_rows(table, {}, warnings).rows) {
    const Cells cells = table.row(row.index).cells;
    if (const auto file = present.find(cells[name_column < table.width() ? name_column : 0])) {
      images.push_back({row.time, {*file}});
    } else {
      absent.push_back(row);
    }
  }
  if (images.empty() && !present.files().empty()) {
    throw InputError(index, 0,
                     fmt::format("lists none of the {} images in {}; its rows must be a time and a "
                                 "file name",
                                 present.files().size(), folder.string()));
  }
  if (!absent.empty()) {
    // The timeline spans the images that are there, so only a hole among them can be marked.
    const auto hole = std::ranges::find_if(absent, [&](const TimedRow& row) {
      return !images.empty() && row.time > images.front().time && row.time < images.back().time;
    });
    warnings.push_back(
        {at_location(index, absent.front().line,
                     fmt::format("{} of the {} images listed are not in {}, and are left out",
                                 absent.size(), absent.size() + images.size(), folder.string())),
         hole == absent.end() ? std::nullopt : std::optional(hole->time)});
  }
  return images;
}

std::vector<StoredImage> images_at(const std::vector<StampedImage>& images,
                                   const std::vector<Nanoseconds>& times) {
  std::vector<StoredImage> paired;
  for (const Nanoseconds time : times) {
    auto image = std::ranges::lower_bound(images, time, {}, &StampedImage::time);
    if (image == images.end() || image->time != time) {
      image = std::ranges::lower_bound(images, time - kMillisecond, {}, &StampedImage::time);
    }
    const bool found = image != images.end() && image->time <= time + kMillisecond;
    paired.push_back(found ? image->image : StoredImage());
  }
  return paired;
}

void warn_of_lacking_right_images(const fs::path& folder, const std::vector<StoredImage>& images,
                                  const std::vector<Nanoseconds>& times,
                                  std::vector<Warning>& warnings) {
  const auto lacking = std::ranges::count_if(images, &StoredImage::empty);
  if (lacking == 0) return;
  const auto first = std::ranges::find_if(images, &StoredImage::empty) - images.begin();
  warnings.push_back(
      {at_location(folder, 0,
                   fmt::format("{} of {} frames have no right image", lacking, images.size())),
       times[static_cast<std::size_t>(first)]});
}

std::vector<Nanoseconds> regular_frames(const fs::path& root, Nanoseconds begin, Nanoseconds end,
                                        double rate_hz) {
  constexpr Nanoseconds kMostTicks = 10'000'000;
  const Nanoseconds step = from_seconds(1 / rate_hz);
  if ((end - begin) / step > kMostTicks) {
    throw InputError(
        root, 0,
        fmt::format(
            "the data run from {}, which is over {} frames; look for a row with a wrong time",
            format_span(begin, end), kMostTicks));
  }
  std::vector<Nanoseconds> times;
  for (Nanoseconds time = begin; time <= end; time += step) times.push_back(time);
  return times;
}

}  // namespace slamscope
