#pragma once

#include <QString>

#include "core/playback/requests/run_request.h"

class QMenu;

// The inputs that were opened last, kept in the user's settings.

namespace slamscope {

/// The newest first, each with the files, topics, rate and estimators that were chosen for it.
std::vector<RunRequest> recent_inputs();
/// What was chosen for `input` the last time, or else nothing but it.
RunRequest as_last_opened(const std::string& input);
/// The demo and the built-in lessons are passed over, and a session file is kept by its path alone.
void remember_input(const RunRequest& request);

RunRequest request_for(const InputSpec& input);
/// Whether it gives a file, a topic or a rate beside its input.
bool has_supplements(const RunRequest& request);

/// Fills `menu` whenever it opens. An input that is gone is greyed, since its disk may come back.
void list_recent_inputs(QMenu& menu, const std::function<void(const RunRequest&)>& use);

/// For a button or a menu: its name, its folder, and whether it is gone.
QString recent_label(const RunRequest& request);
QString recent_tooltip(const RunRequest& request);
bool is_still_there(const RunRequest& request);

}  // namespace slamscope
