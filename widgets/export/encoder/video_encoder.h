#pragma once

namespace slamscope {

/// Implemented in a module that is loaded when the first video is made, since OpenCV's videoio
/// brings a hundred libraries with it, which every start of the program would have to load.
class VideoEncoder {
 public:
  virtual ~VideoEncoder() = default;

  /// `file` ends in ".mp4", and both sides are even. False if it cannot be encoded.
  virtual bool open(const char* file, int width, int height, double frames_a_second) = 0;
  /// Rows of blue, green and red bytes.
  virtual void add(unsigned char* pixels, long bytes_a_row) = 0;
  /// False unless the file holds every frame.
  virtual bool close() = 0;
};

}  // namespace slamscope

/// The caller owns it.
extern "C" slamscope::VideoEncoder* slamscope_video_encoder();
