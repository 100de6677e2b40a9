#include <fmt/format.h>

#include "app/cli/commands.h"
#include "app/cli/terminal.h"
#include "core/playback/requests/input_survey.h"

namespace slamscope::cli {
namespace {

void add_fits(const Recording& recording, Table& rows) {
  std::vector<std::string> fitting;
  Table others;
  for (const auto& [estimator, lacks] : estimator_fits(recording)) {
    if (lacks.empty()) fitting.push_back(estimator);
    if (!lacks.empty()) others.push_back({"", fmt::format("{} needs {}", estimator, lacks)});
  }
  rows.push_back(
      {"estimators", fitting.empty() ? "none" : fmt::to_string(fmt::join(fitting, ", "))});
  rows.insert(rows.end(), others.begin(), others.end());
}

void print_topics(const OpenNotes& notes) {
  Table rows{{"topic", "type", "messages", "used as"}};
  for (const auto& [name, type, messages] : notes.topics) {
    rows.push_back({name, type, fmt::format("{:8}", messages)});
    for (const TopicRole& role : notes.roles) {
      if (role.chosen == name) rows.back().push_back(role.name);
      if (role.chosen.starts_with(name + ':'))
        rows.back().push_back(role.name + ", as " + role.chosen);
    }
  }
  fmt::print("\n");
  print_table(rows);
}

}  // namespace

void info(const RunRequest& request) {
  const InputSurvey survey = survey_input(requested_input(request).input);
  if (!survey.dataset && !survey.is_incomplete) throw InputError(survey.obstacle);
  const std::vector<Warning>& warnings =
      survey.dataset ? survey.dataset->warnings : survey.notes.flaws;
  for (const Warning& warning : warnings) warn(warning.text);

  Table rows;
  for (const auto& [label, text] : survey.dataset ? describe_dataset(*survey.dataset)
                                                  : Facts{{"format", survey.notes.format},
                                                          {"cannot run yet", survey.obstacle}}) {
    rows.push_back({label, text});
  }
  for (const auto& [what, file] : survey.notes.sources)
    rows.push_back({what + " from", file.string()});
  rows.push_back({"warnings", fmt::to_string(warnings.size())});
  if (survey.dataset) add_fits(*survey.dataset->recording, rows);
  print_table(rows);
  if (!survey.notes.topics.empty()) print_topics(survey.notes);
}

}  // namespace slamscope::cli
