#include "core/io/open_recording.h"

#include <array>

#include <fmt/format.h>

#include "core/io/euroc_reader.h"
#include "core/io/kitti_reader.h"
#include "core/io/tum_reader.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

struct Format {
  std::string_view looks_like;  ///< For the message when no format fits.
  bool (*recognises)(const fs::path&);
  Dataset (*open)(const fs::path&, const OpenOptions&);
};

/// The first that recognises a path opens it.
constexpr std::array kFormats = {
    Format{"an EuRoC folder, with mav0/cam0 or mav0/imu0 in it", is_euroc, open_euroc},
    Format{"a TUM RGB-D folder, with rgb.txt", is_tum, open_tum},
    Format{"a KITTI sequence or raw drive, with image_0 or image_00", is_kitti, open_kitti},
};

}  // namespace

Dataset open_recording(const fs::path& path, const OpenOptions& options) {
  try {
    if (!fs::exists(path)) throw InputError(path, 0, "no such file or folder");
    std::vector<std::string_view> expected;
    for (const Format& format : kFormats) {
      if (format.recognises(path)) return format.open(path, options);
      expected.push_back(format.looks_like);
    }
    throw InputError(path, 0,
                     fmt::format("not a recording; expected {}", fmt::join(expected, "; or ")));
  } catch (const fs::filesystem_error& error) {
    throw InputError(error.path1(), 0, "cannot be read: " + error.code().message());
  }
}

}  // namespace slamscope
