#include "widgets/export/video_file.h"

#include <QCoreApplication>
#include <QLibrary>

#include "core/io/files/atomic_file.h"
#include "core/model/input_error.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

std::unique_ptr<VideoEncoder> load_encoder() {
  QLibrary library(QCoreApplication::applicationDirPath() +
                   "/../lib/slamscope/libslamscope_video.so");
  const QFunctionPointer factory = library.resolve("slamscope_video_encoder");
  if (factory == nullptr) throw std::runtime_error(library.errorString().toStdString());
  return std::unique_ptr<VideoEncoder>(
      reinterpret_cast<decltype(&slamscope_video_encoder)>(factory)());
}

}  // namespace

VideoFile::VideoFile(std::filesystem::path file, double frames_a_second)
    : file_(std::move(file)), frames_a_second_(frames_a_second), encoder_(load_encoder()) {
  // Beside the file, so that a folder that cannot be written to is found out before the work.
  const std::filesystem::path folder = std::filesystem::absolute(file_).parent_path();
  create_folder(folder);
  draft_.setFileTemplate(to_qt((folder / ".slamscope-XXXXXX.mp4").string()));
  if (!draft_.open())
    throw InputError(file_, 0, "cannot be written: " + draft_.errorString().toStdString());
}

void VideoFile::add(const QImage& picture) {
  if (size_.isEmpty()) {
    size_ = {picture.width() / 2 * 2, picture.height() / 2 * 2};
    if (size_.isEmpty() || !encoder_->open(qUtf8Printable(draft_.fileName()), size_.width(),
                                           size_.height(), frames_a_second_)) {
      throw InputError(file_, 0, "FFmpeg cannot encode this view as H.264 or MPEG-4");
    }
  }
  QImage fitted = picture;
  if (picture.width() / 2 * 2 != size_.width() || picture.height() / 2 * 2 != size_.height())
    fitted = picture.scaled(size_, Qt::KeepAspectRatio, Qt::SmoothTransformation);
  QImage frame = fitted.copy({{}, size_}).convertToFormat(QImage::Format_BGR888);
  encoder_->add(frame.bits(), frame.bytesPerLine());
}

void VideoFile::finish() {
  const uchar* bytes = encoder_->close() ? draft_.map(0, draft_.size()) : nullptr;
  if (bytes == nullptr) throw InputError(file_, 0, "not all was written; is the disk full?");
  write_file_atomically(
      file_, {reinterpret_cast<const char*>(bytes), static_cast<std::size_t>(draft_.size())});
}

}  // namespace slamscope
