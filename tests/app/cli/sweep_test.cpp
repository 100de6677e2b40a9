#include <algorithm>

#include "tests/app/cli/command_line.h"

namespace slamscope {
namespace {

using testing::AllOf;
using testing::ContainsRegex;
using testing::HasSubstr;
using testing::Not;

const std::string grid =
    "sweep sim:points.yaml --estimator svsf --estimator ekf --vary svsf.psi=0.5:8:3:log "
    "--vary svsf.gamma=0,0.5 --seeds 2 --mean chattering ";
constexpr int kJobs = (3 * 2 + 1) * 2;

class Sweeps : public CommandLine {
 protected:
  /// Without the last column, which is a time.
  std::string results(const std::string& folder) const {
    std::istringstream lines(read(folder + "/results.csv"));
    std::string table;
    for (std::string line; std::getline(lines, line);)
      table += line.substr(0, line.rfind(',')) + '\n';
    return table;
  }

  int finished(const std::string& folder) const {
    int count = 0;
    for (const auto& file : std::filesystem::directory_iterator(scratch.path() / folder / "jobs"))
      count += file.path().extension() == ".json" ? 1 : 0;
    return count;
  }
};

TEST_F(Sweeps, KilledAndResumedGivesTheSameTable) {
  succeed(grid + "--out whole");
  EXPECT_EQ(std::ranges::count(results("whole"), '\n'), 1 + kJobs);

  // It is held still while its results are counted, so that it cannot finish meanwhile.
  shell("'" SLAMSCOPE_CLI "' " + grid +
        "--threads 1 --out cut & "
        "while kill -STOP $! && [ $(ls cut/jobs | grep -c json) -lt 3 ]; do kill -CONT $!; sleep "
        "0.01; done; "
        "kill -KILL $!; wait");
  const int kept = finished("cut");
  ASSERT_GE(kept, 3);
  ASSERT_LT(kept, kJobs);
  const Outcome resumed = cli("sweep cut/sweep.yaml --threads 3 --out cut");
  EXPECT_THAT(resumed.err, HasSubstr(std::to_string(kept) + " runs were finished before"));
  EXPECT_EQ(results("cut"), results("whole"));
  EXPECT_EQ(read("cut/medians.csv"), read("whole/medians.csv"));
}

TEST_F(Sweeps, ThroughGnuParallelAndAsAJobArrayGivesTheSameTable) {
  succeed(grid + "--out whole");
  const std::string folder = "it's $(touch A) `touch B` {} {=1=};é";
  const std::string word = "'it'\\''s $(touch A) `touch B` {} {=1=};é'";
  EXPECT_THAT(succeed(grid + "--export --parts 5 --out " + word), HasSubstr("14 runs in 5 parts"));
  const Outcome parallel = shell("HOME=$PWD parallel -j 2 < " + word + "/jobs.txt");
  ASSERT_EQ(parallel.status, 0) << parallel.err;
  EXPECT_EQ(cli("sweep " + word + "/sweep.yaml --merge --out " + word).err, "");
  EXPECT_EQ(results(folder), results("whole"));

  std::filesystem::remove_all(scratch.path() / folder / "jobs");
  EXPECT_THAT(read(folder + "/jobs.sbatch"), HasSubstr("#SBATCH --array=1-5\n"));
  shell("for i in 1 2 4 5; do SLURM_ARRAY_TASK_ID=$i sh " + word + "/jobs.sbatch; done");
  EXPECT_THAT(cli(grid + "--merge --from " + word + " --out merged").err,
              HasSubstr("3 of 14 runs are unfinished"));
  succeed(grid + "--part 3/5 --out elsewhere");
  succeed(grid + "--merge --from elsewhere --out merged");
  EXPECT_EQ(results("merged"), results("whole"));
  EXPECT_FALSE(exists(scratch.path() / "A") || exists(scratch.path() / "B"));
}

TEST_F(Sweeps, KeepsOnlyResultsThatStillApply) {
  const std::string sweep = "sweep sim:points.yaml --frames :60 --out a --vary gate.sigma=";
  succeed(sweep + "2,3");
  EXPECT_THAT(cli(sweep + "4,3,2").err, HasSubstr("2 runs were finished before, and 1 are left"));
  const std::string table = results("a");

  const std::size_t name = table.find("jobs/");
  const std::string job = "a/" + table.substr(name, table.find(".yaml", name) - name);
  scratch.write(job + ".json", "{\"diverged\": fa");
  EXPECT_THAT(cli(sweep + "4,3,2").err, AllOf(HasSubstr("is damaged"), HasSubstr("1 are left")));
  EXPECT_EQ(results("a"), table);
  succeed("run " + job + ".yaml --out again");
  EXPECT_THAT(read("again/session.yaml"), HasSubstr("gate.sigma: 4\n"));

  EXPECT_EQ(cli(sweep + "4,3,2 --fresh").err, "");
  scratch.write("points.yaml", read("points.yaml") + "measurements: {noise: 2}\n");
  EXPECT_EQ(cli(sweep + "4,3,2").err, "") << "nothing is kept from the old scenario";
  EXPECT_NE(results("a"), table);
}

TEST_F(Sweeps, CountsDivergedRunsAndKeepsNamesAsText) {
  scratch.write("runs.yaml",
                "version: 1\ninput: {source: 'sim:points.yaml'}\nruns:\n"
                "  - {name: '=1+1,\"<script>', estimator: svsf}\n");
  EXPECT_THAT(
      succeed("sweep runs.yaml --name '</title><img src=x>' --seeds 2 --set init.restart=false "
              "--vary svsf.inverse=covariance,moore-penrose --vary svsf.psi=1,2 "
              "--fault accel-bias@2:,size=3 --out a"),
      ContainsRegex("<script> +8 +[1-8] "));
  EXPECT_THAT(read("a/results.csv"),
              AllOf(HasSubstr(",\"'=1+1,\"\"<script>\","), HasSubstr(".yaml\",1,\"")));
  EXPECT_THAT(read("a/report.html"),
              AllOf(HasSubstr("&#60;script&#62;"), HasSubstr("<svg"), HasSubstr("Diverged runs"),
                    Not(HasSubstr("<script")), Not(HasSubstr("<img")), Not(HasSubstr("nan")),
                    Not(HasSubstr("http:"))));
}

TEST_F(Sweeps, FromAFileEqualsFromFlagsAndLeavesTheFileAlone) {
  const std::string text =
      "version: 1\ninputs: sim:../points.yaml  # mine\nestimators: [svsf]\nframes: ':50'\n"
      "parameters: {gate.sigma: 4}\nfaults: [{kind: heavy-tails, from: 1}]\n"
      "vary:\n  svsf.psi: {from: 1, to: 4, steps: 3, log: true}\nseeds: [7]\n";
  scratch.write("a/sweep.yaml", text);
  succeed("sweep a/sweep.yaml --out a");
  succeed(
      "sweep sim:points.yaml --estimator svsf --frames :50 --set gate.sigma=4 --fault "
      "heavy-tails@1: "
      "--vary svsf.psi=1,2,4 --seed 7 --out b");
  EXPECT_EQ(results("a"), results("b"));
  EXPECT_THAT(refusal("sweep a/sweep.yaml --seeds 3 --out a"), HasSubstr("would overwrite"));
  EXPECT_EQ(read("a/sweep.yaml"), text);
}

TEST_F(Sweeps, TakesNoResultOfARecordingWhoseMeasurementsHaveChanged) {
  const std::string sweep = "sweep flight --frames :60 --out a";
  succeed("simulate points.yaml --out flight");
  succeed(sweep);
  const std::string before = results("a");
  EXPECT_THAT(cli(sweep).err, HasSubstr("1 runs were finished before"));

  scratch.write("noisy.yaml", read("points.yaml") + "measurements: {noise: 2}\n");
  succeed("simulate noisy.yaml --out noisy");
  shell("cp noisy/mav0/features0/data.csv flight/mav0/features0/");
  EXPECT_THAT(cli(sweep).err, Not(HasSubstr("finished before")));
  EXPECT_NE(results("a"), before);
}

TEST_F(Sweeps, RefusesWithTheCause) {
  for (const auto& [flags, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {"--vary gate.sigm=1,2", "the nearest is 'gate.sigma'"},
           {"--vary svsf.psi=1,2", "for ekf; it belongs to svsf, asvsf"},
           {"--vary gate.sigma=1,200", "0.5 to 100"},
           {"--vary gate.sigma=1:2", "FROM:TO:STEPS"},
           {"--vary gate.sigma=0:2:3:log", "above 0"},
           {"--vary gate.sigma=1,2 --vary gate.sigma=3", "twice"},
           {"--vary gate.sigma=1:9:1000 --seeds 1000", "the limit is 100000"},
           {"--seeds 0:9223372036854775807", "1 to 100000 seeds"},
           {"--seeds -1", "from 0 up"},
           {"--part 3/2", "I/N"},
           {"--estimator stereo-ekf", "needs 2 cameras"}}) {
    EXPECT_THAT(refusal("sweep sim:points.yaml --out a " + flags), HasSubstr(cause));
  }
  for (const auto& [lines, cause] : std::initializer_list<std::pair<std::string, std::string>>{
           {"version: 2\n", "s.yaml:2: version: a newer slamscope"},
           {"version: 1\nvary:\n  svsf.pis: [1]\n", "s.yaml:4: unknown parameter"},
           {"version: 1\nvary:\n  svsf.gamma: [0, 2, 1]\n", "s.yaml:4: "},
           {"version: 1\nestimators: [efk]\n", "s.yaml:3: "},
           {"version: 1\nframes: all\n", "s.yaml:3: "},
           {"version: 1\nseed: 3\n", "s.yaml:3: "}}) {
    scratch.write("s.yaml", "inputs: ['sim:points.yaml']\n" + lines);
    EXPECT_THAT(refusal("sweep s.yaml --out a"), HasSubstr(cause));
  }
  EXPECT_FALSE(exists(scratch.path() / "a"));
}

TEST_F(CommandLine, ReproduceJudgesEachClaimFromItsRuns) {
  const std::string table = succeed("reproduce raoui --seeds 2 --out t.md");
  EXPECT_THAT(
      table,
      AllOf(HasSubstr("Raoui and Amraoui"), HasSubstr("updates shrink the covariance"),
            ContainsRegex("holds +sim:street, 2 seeds, our defaults +[0-9.]+ / [0-9.]+ m = 0\\.")));
  EXPECT_THAT(read("t.md"), HasSubstr("| holds |"));
  EXPECT_THAT(refusal("reproduce nobody"), HasSubstr("kobzili, nemra"));
  EXPECT_THAT(refusal("reproduce --out t.doc"), HasSubstr(".csv, .tex or .md"));
}

class Papers : public CommandLine, public testing::WithParamInterface<const char*> {};

TEST_P(Papers, OneTrialMeasuresEveryClaimAndConfirmsNone) {
  const std::string table = succeed("reproduce --seeds 1 " + std::string(GetParam()));
  EXPECT_THAT(table, AllOf(ContainsRegex("inconclusive +sim:.* [0-9.]+(x| m) \\(no interval\\)"),
                           Not(HasSubstr("  holds ")), Not(HasSubstr("gave no figure"))));
}

INSTANTIATE_TEST_SUITE_P(Reproduce, Papers,
                         testing::Values("kobzili", "nemra", "munguia", "slowak"));

}  // namespace
}  // namespace slamscope
