#pragma once

#include <gmock/gmock.h>
#include <sys/wait.h>

#include "tests/support/test_files.h"

namespace slamscope {

struct Outcome {
  int status = 0;
  std::string out;
  std::string err;
};

/// Runs the real program, in a folder that holds two short scenarios.
class CommandLine : public testing::Test {
 protected:
  CommandLine() {
    const std::string flight = "version: 1\nflight: {shape: eight, rests: [[0, 1.5]]}\n";
    scratch.write("points.yaml", flight + "duration: 6\noutput: measurements\n");
    scratch.write("images.yaml", flight + "duration: 0.5\noutput: images\n");
  }

  Outcome shell(const std::string& script) const {
    const std::string command =
        "cd '" + scratch.path().string() + "' && (" + script + ") >stdout 2>stderr";
    const int status = std::system(command.c_str());  // NOLINT(bugprone-command-processor)
    return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read("stdout"), read("stderr")};
  }

  Outcome cli(const std::string& arguments) const {
    return shell("'" SLAMSCOPE_CLI "' " + arguments);
  }

  std::string succeed(const std::string& arguments) const {
    const Outcome outcome = cli(arguments);
    EXPECT_EQ(outcome.status, 0) << arguments << "\n" << outcome.err;
    return outcome.out;
  }

  /// The message of a refusal.
  std::string refusal(const std::string& arguments) const {
    const Outcome outcome = cli(arguments);
    EXPECT_EQ(outcome.status, 2) << arguments;
    return outcome.err;
  }

  std::string read(const std::string& file) const { return read_bytes(scratch.path() / file); }

  ScratchFolder scratch;
};

}  // namespace slamscope
