#pragma once

#include <map>

#include "core/playback/session.h"

namespace slamscope {

struct RunState {
  RunSpec spec;
  bool visible = true;

  bool operator==(const RunState&) const = default;
};

/// The user's work: the runs by colour slot. This is what undo goes back to.
using RunStates = std::map<int, RunState>;

int free_slot(const RunStates& states);
/// `stem`, with a number after it if a run has that name already.
std::string free_name(const RunStates& states, const std::string& stem);

/// A session's runs, with the colours and visibility in its view. Equal names are told apart.
RunStates states_of(const Session& session);
void add_to_session(const RunStates& states, Session& session);

}  // namespace slamscope
