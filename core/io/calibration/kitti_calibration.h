#pragma once

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "core/io/calibration/calibration.h"

namespace slamscope {

/// One of KITTI's calibration files: lines of a key, a colon and numbers. Cameras 0 and 1 are the
/// grey pair and 2 and 3 the colour pair. The body is camera 0, rectified.
class KittiCalibration {
 public:
  explicit KittiCalibration(std::filesystem::path file);

  const std::filesystem::path& file() const { return file_; }
  /// False for any other kind of file.
  bool has_cameras() const;
  bool has_camera(int camera) const;
  /// "P1", or "P_rect_01" in a file of the raw data.
  std::string projection_key(int camera) const;
  /// From the rectified projection matrix. Throws InputError if there is none.
  CameraCalibration camera(int camera) const;

  So3 rotation(const std::string& key) const;
  /// From the keys R and T.
  Se3 transform() const;

 private:
  struct Entry {
    int line = 0;
    std::vector<std::string> cells;
    int contradicted_at = 0;  ///< A later line with this key and other values.
  };

  std::vector<double> numbers(const std::string& key, std::size_t count) const;
  [[noreturn]] void refuse(const std::string& key, std::string_view cause) const;

  std::filesystem::path file_;
  std::map<std::string, Entry> entries_;
};

}  // namespace slamscope
