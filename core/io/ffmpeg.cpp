#include "core/io/ffmpeg.h"

#include <dlfcn.h>

#include "core/model/input_error.h"

namespace slamscope {
namespace {

Ffmpeg load() {
  const std::string name = "libavformat.so." AV_STRINGIFY(LIBAVFORMAT_VERSION_MAJOR);
  // Its handle also finds what is in libavcodec and libavutil.
  void* library = dlopen(name.c_str(), RTLD_LAZY);
  const auto find = [&](const char* function) {
    void* address = library == nullptr ? nullptr : dlsym(library, function);
    if (address == nullptr)
      throw InputError("reading a video needs FFmpeg's " + name + "; install it");
    return address;
  };
  Ffmpeg loaded;
#define SLAMSCOPE_FIND(function) \
  loaded.function = reinterpret_cast<decltype(loaded.function)>(find(#function));
  SLAMSCOPE_FFMPEG_FUNCTIONS(SLAMSCOPE_FIND)
#undef SLAMSCOPE_FIND
  loaded.av_log_set_level(AV_LOG_QUIET);
  return loaded;
}

}  // namespace

const Ffmpeg& ffmpeg() {
  static const Ffmpeg loaded = load();
  return loaded;
}

}  // namespace slamscope
