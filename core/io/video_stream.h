#pragma once

#include <filesystem>
#include <memory>

#include <opencv2/core/mat.hpp>

#include "core/io/ffmpeg.h"

namespace slamscope {

/// The pictures of one video file, front to back. Failures are InputErrors.
class VideoStream {
 public:
  explicit VideoStream(const std::filesystem::path& file);

  const AVStream& stream() const { return *format_->streams[index_]; }
  /// Without decoding it. Null at the end.
  const AVPacket* next_packet();
  /// Null at the end.
  const AVFrame* next_frame();
  /// The frame that was returned last, as grey of 8 bits, turned as a player would show it.
  cv::Mat grey() const;
  /// To the keyframe at or before this stamp.
  void seek(std::int64_t stamp);

 private:
  template <typename Object>
  struct Free {
    void (*free)(Object**);
    void operator()(Object* object) const { free(&object); }
  };
  template <typename Object>
  using Owned = std::unique_ptr<Object, Free<Object>>;

  std::filesystem::path file_;
  const Ffmpeg& av_ = ffmpeg();
  Owned<AVFormatContext> format_{nullptr, {av_.avformat_close_input}};
  Owned<AVCodecContext> codec_{nullptr, {av_.avcodec_free_context}};
  Owned<AVPacket> packet_{av_.av_packet_alloc(), {av_.av_packet_free}};
  Owned<AVFrame> frame_{av_.av_frame_alloc(), {av_.av_frame_free}};
  int index_ = 0;
};

}  // namespace slamscope
