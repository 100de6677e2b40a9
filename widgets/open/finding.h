#pragma once

#include <QImage>

#include "core/playback/requests/input_survey.h"
#include "widgets/workspace/opening.h"

namespace slamscope {

/// What an input turned out to hold, ready for showing.
struct Finding {
  Moves moves;
  InputSpec input;  ///< For a session file, the one that it names.
  InputSurvey survey;
  bool is_partial = false;   ///< Of a bag's beginning: its counts and flaws mean nothing yet.
  bool is_surveyed = true;   ///< Not so a lesson, or a session whose files have to be found first.
  bool brings_runs = false;  ///< It is a session file or a lesson.
  Facts facts;
  std::vector<EstimatorFit> fits;
  std::string usual_estimator;
  QImage image;              ///< The first, made small.
  std::string image_excuse;  ///< Why it is null.
};

/// Reads the input, on any thread. For a bag that has to be scanned, `tell` first gets a partial
/// finding. `on_progress` may throw, to give up.
void find_out(const RunRequest& request, const Moves& moves,
              const std::function<void(double)>& on_progress,
              const std::function<void(const Finding&)>& tell);

/// Whether it leads to a recording on disk, and not to a simulation or a lesson. Throws InputError.
bool names_recording(const RunRequest& request, const Moves& moves);

}  // namespace slamscope
