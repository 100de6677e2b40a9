#include "app/cli/own_process.h"

#include <array>
#include <csignal>
#include <fstream>
#include <system_error>

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

namespace slamscope::cli {
namespace {

/// The program, its command, `options`, and the rest.
std::vector<std::string> words_with(const std::vector<std::string>& options) {
  std::vector<std::string> words;
  std::ifstream own("/proc/self/cmdline");
  for (std::string word; std::getline(own, word, '\0');) words.push_back(word);
  if (words.size() < 2) throw std::runtime_error("cannot read /proc/self/cmdline");
  words.insert(words.begin() + 2, options.begin(), options.end());
  return words;
}

std::string read_all(int descriptor) {
  std::string text;
  std::array<char, 4096> block{};
  while (const ssize_t count = read(descriptor, block.data(), block.size())) {
    if (count < 0 && errno != EINTR) break;
    if (count > 0) text.append(block.data(), static_cast<std::size_t>(count));
  }
  return text;
}

}  // namespace

std::string repeat_command_with(const std::vector<std::string>& options) {
  std::vector<std::string> words = words_with(options);
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();

  std::array<int, 2> ends{};
  const pid_t child = pipe2(ends.data(), O_CLOEXEC) == 0 ? fork() : -1;
  if (child < 0) throw std::system_error(errno, std::generic_category(), "cannot start a process");
  if (child == 0) {
    prctl(PR_SET_PDEATHSIG, SIGTERM);  // It must not work on once nobody waits for it.
    dup2(ends[1], STDOUT_FILENO);
    execv("/proc/self/exe", arguments.data());
    _exit(127);
  }
  close(ends[1]);
  std::string output = read_all(ends[0]);
  close(ends[0]);
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status == 0) return output;
  throw std::runtime_error(
      WIFSIGNALED(status) ? fmt::format("a run's process was ended by signal {}", WTERMSIG(status))
                          : fmt::format("a run's process exited with {}", WEXITSTATUS(status)));
}

}  // namespace slamscope::cli
