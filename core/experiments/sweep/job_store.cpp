#include "core/experiments/sweep/job_store.h"

#include <fstream>
#include <sstream>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include "core/experiments/sweep/digests.h"
#include "core/io/files/atomic_file.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

namespace fs = std::filesystem;
using Json = nlohmann::ordered_json;

constexpr const char* kJobs = "jobs";

struct StoredResult {
  RunResult result;
  std::string program;
};

std::optional<StoredResult> read_result(const fs::path& file) {
  try {
    std::ifstream stream(file);
    const Json json = Json::parse(stream);
    StoredResult stored{{json.at("diverged"), json.at("failure")}, json.at("program")};
    for (const auto& [key, value] : json.at("values").items()) stored.result.values[key] = value;
    return stored;
  } catch (const Json::exception&) {
    return std::nullopt;
  }
}

void write_result(const fs::path& file, const Session& session, const StoredResult& stored) {
  save_session(session, fs::path(file).replace_extension(".yaml"));
  const Json json{{"program", stored.program},
                  {"diverged", stored.result.diverged},
                  {"failure", stored.result.failure},
                  {"values", stored.result.values}};
  write_file_atomically(file, json.dump(2, ' ', false, Json::error_handler_t::replace) + '\n');
}

}  // namespace

JobStore::JobStore(const SweepPlan& plan, fs::path folder)
    : plan_(&plan), folder_(std::move(folder)) {
  for (const SweepInput& input : plan.inputs)
    input_digests_.push_back(input.label + input_digest(input.session.input, *input.dataset));
}

std::string JobStore::name_of(std::size_t job) const {
  return job_digest(input_digests_[plan_->point_of(job).input], plan_->session_of(job));
}

fs::path JobStore::result_file(const fs::path& folder, std::size_t job) const {
  return folder / kJobs / (name_of(job) + ".json");
}

void JobStore::keep(std::size_t job, const RunResult& result) const {
  write_result(result_file(folder_, job), plan_->session_of(job), {result, program_digest()});
}

JobStore::Found JobStore::find(std::span<const std::size_t> jobs) const {
  Found found{SweepResults(plan_->job_count())};
  int foreign = 0;
  for (const std::size_t job : jobs) {
    const fs::path file = result_file(folder_, job);
    if (std::error_code absent; !fs::exists(file, absent)) continue;
    if (const auto stored = read_result(file)) {
      found.results[job] = stored->result;
      if (stored->program != program_digest()) ++foreign;
    } else {
      found.warnings.push_back(at_location(file, 0, "is damaged, so its job counts as unfinished"));
    }
  }
  if (foreign > 0) {
    found.warnings.push_back(at_location(
        folder_ / kJobs, 0,
        fmt::format(
            "another build of slamscope-cli made {} of the results; --fresh makes them anew",
            foreign)));
  }
  return found;
}

void JobStore::adopt(const fs::path& other) const {
  if (std::error_code absent; !fs::is_directory(other / kJobs, absent))
    throw InputError(other, 0, "has no folder 'jobs', so no part of a sweep was written here");
  for (std::size_t job = 0; job < plan_->job_count(); ++job) {
    const fs::path own = result_file(folder_, job);
    if (const auto stored = read_result(result_file(other, job)); stored && !read_result(own))
      write_result(own, plan_->session_of(job), *stored);
  }
}

}  // namespace slamscope
