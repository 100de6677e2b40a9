#include "widgets/open/finding.h"

#include <fmt/format.h>
#include <opencv2/core.hpp>

#include "core/io/bag/bag_reader.h"
#include "core/playback/lessons/lesson.h"
#include "core/playback/stopwatch.h"
#include "widgets/camera/grey_image.h"

namespace slamscope {
namespace {

void add_image(Finding& found) {
  constexpr QSize kLargest(960, 720);
  const auto& [notes, dataset, obstacle, is_incomplete] = found.survey;
  cv::Mat grey;
  try {
    if (dataset && dataset->recording->has_images()) {
      grey = dataset->recording->image(0, 0);
    } else if (notes.first_image) {
      grey = notes.first_image();
    }
  } catch (const InputError& error) {
    found.image_excuse = error.what();
    return;
  }
  if (grey.empty()) {
    const bool has_choice = !notes.roles.empty() && !notes.roles.front().candidates.empty() &&
                            notes.roles.front().chosen.empty();
    if (dataset) found.image_excuse = "No images";
    if (has_choice) found.image_excuse = "Choose the camera's topic to see its first image";
    return;
  }
  if (grey.depth() != CV_8U) cv::normalize(grey.clone(), grey, 0, 255, cv::NORM_MINMAX, CV_8U);
  found.image = to_image(grey);
  if (grey.cols > kLargest.width() || grey.rows > kLargest.height())
    found.image = found.image.scaled(kLargest, Qt::KeepAspectRatio, Qt::SmoothTransformation);
}

Finding with_survey(Finding found, InputSurvey survey) {
  found.survey = std::move(survey);
  add_image(found);
  const Dataset* dataset = found.survey.dataset.get();
  if (dataset == nullptr || found.is_partial) {
    const std::string& format = found.survey.notes.format;
    if (!format.empty()) found.facts.emplace_back("format", format);
    return found;
  }
  std::ranges::move(describe_dataset(*dataset), std::back_inserter(found.facts));
  found.fits = estimator_fits(*dataset->recording);
  found.usual_estimator = default_estimator(*dataset->recording).name;
  return found;
}

/// Nothing if there is no need, as the bag has been scanned before; or no use, as its images come
/// late or never and it would be read twice over.
std::optional<InputSurvey> survey_beginning(const InputSpec& input,
                                            const std::function<void(double)>& on_progress) {
  constexpr double kMostSeconds = 3;
  struct TooLong : std::exception {};
  bool scanned = false;
  const auto watch = [&, clock = Stopwatch()](double /*share*/) {
    scanned = true;
    on_progress(0);
    if (clock.seconds() > kMostSeconds) throw TooLong();
  };
  try {
    if (input.is_simulation() || !bag::is_bag(input.source)) return std::nullopt;
    InputSurvey survey = survey_input(input, {.on_progress = watch, .beginning_only = true});
    return scanned ? std::optional(std::move(survey)) : std::nullopt;
  } catch (const TooLong&) {
    return std::nullopt;
  }
}

std::string names_of(const std::vector<RunSpec>& runs) {
  std::vector<std::string> names(runs.size());
  std::ranges::transform(runs, names.begin(), &RunSpec::name);
  return fmt::to_string(fmt::join(names, ", "));
}

}  // namespace

void find_out(const RunRequest& request, const Moves& moves,
              const std::function<void(double)>& on_progress,
              const std::function<void(const Finding&)>& tell) {
  Finding found{.moves = moves};
  for (const MissingFile& file : files_to_find(request, moves)) {
    found.facts.emplace_back(
        file.what, fmt::format("not at {}; Open asks where it is now", file.path.string()));
  }
  if (found.facts.empty()) {
    if (const auto lesson = moved_lesson(request, moves))
      found.facts = {{"lesson", lesson->title}, {"steps", std::to_string(lesson->steps.size())}};
  }
  if (!found.facts.empty()) {
    found.is_surveyed = false;
    found.brings_runs = true;
    tell(found);
    return;
  }

  const Session session = requested_input(request, moves);
  found.input = session.input;
  found.brings_runs = !session.runs.empty();
  if (found.brings_runs) found.facts.emplace_back("saved runs", names_of(session.runs));
  if (std::optional<InputSurvey> beginning = survey_beginning(found.input, on_progress)) {
    Finding partial = found;
    partial.is_partial = true;
    tell(with_survey(std::move(partial), std::move(*beginning)));
  }
  tell(with_survey(found, survey_input(found.input, {.on_progress = on_progress})));
}

bool names_recording(const RunRequest& request, const Moves& moves) {
  return !request.input.empty() && !moved_lesson(request, moves) &&
         !requested_input(request, moves).input.is_simulation();
}

}  // namespace slamscope
