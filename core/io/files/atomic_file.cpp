#include "core/io/files/atomic_file.h"

#include <atomic>
#include <cerrno>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = write(descriptor, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(static_cast<std::size_t>(written));
  }
  return true;
}

/// Makes a rename last. Not every file system can, and the file is whole either way.
void sync_folder(const fs::path& folder) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  if (descriptor < 0) return;
  fsync(descriptor);
  close(descriptor);
}

}  // namespace

void create_folder(const fs::path& folder) {
  std::error_code error;
  fs::create_directories(folder, error);
  if (error) throw InputError(folder, 0, "cannot create this folder: " + error.message());
}

void write_file_atomically(const fs::path& file, std::string_view bytes) {
  std::error_code error;
  fs::path target = fs::absolute(file, error);
  if (!error) target = fs::weakly_canonical(target, error);
  if (error) throw InputError(file, 0, "cannot be written: " + error.message());
  struct stat old{};
  const bool replaces = stat(target.c_str(), &old) == 0;
  if (replaces && !S_ISREG(old.st_mode)) {
    throw InputError(file, 0, "cannot be written: it is a folder or a device; choose another name");
  }
  const fs::path folder = target.parent_path();
  create_folder(folder);

  static std::atomic<unsigned> count = 0;
  fs::path temporary;
  int descriptor = -1;
  do {
    temporary = folder / fmt::format(".slamscope-{}-{}.tmp", getpid(), count++);
    descriptor = open(temporary.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
  } while (descriptor < 0 && errno == EEXIST);
  if (descriptor < 0) {
    throw InputError(file, 0, "cannot be written: " + std::generic_category().message(errno));
  }

  if (replaces) fchmod(descriptor, old.st_mode & 0777);
  int cause = write_all(descriptor, bytes) && fsync(descriptor) == 0 ? 0 : errno;
  if (close(descriptor) != 0 && cause == 0) cause = errno;
  if (cause == 0 && rename(temporary.c_str(), target.c_str()) != 0) cause = errno;
  if (cause != 0) {
    unlink(temporary.c_str());
    throw std::system_error(cause, std::generic_category(),
                            at_location(file, 0, "cannot be written"));
  }
  sync_folder(folder);
}

}  // namespace slamscope
