#include "widgets/export/encoder/video_encoder.h"

#include <opencv2/videoio.hpp>

namespace slamscope {
namespace {

class OpenCvEncoder final : public VideoEncoder {
 public:
  bool open(const char* file, int width, int height, double frames_a_second) override {
    file_ = file;
    size_ = {width, height};
    // H.264 plays everywhere, but not every build of FFmpeg can write it.
    return writer_.open(file_, cv::CAP_FFMPEG, cv::VideoWriter::fourcc('a', 'v', 'c', '1'),
                        frames_a_second, size_) ||
           writer_.open(file_, cv::CAP_FFMPEG, cv::VideoWriter::fourcc('m', 'p', '4', 'v'),
                        frames_a_second, size_);
  }

  void add(unsigned char* pixels, long bytes_a_row) override {
    writer_.write(cv::Mat(size_, CV_8UC3, pixels, static_cast<std::size_t>(bytes_a_row)));
    ++frames_;
  }

  bool close() override {
    writer_.release();
    // The writer reports no failure, not even a full disk.
    return cv::VideoCapture(file_, cv::CAP_FFMPEG).get(cv::CAP_PROP_FRAME_COUNT) == frames_;
  }

 private:
  cv::VideoWriter writer_;
  std::string file_;
  cv::Size size_;
  int frames_ = 0;
};

}  // namespace
}  // namespace slamscope

slamscope::VideoEncoder* slamscope_video_encoder() { return new slamscope::OpenCvEncoder; }
