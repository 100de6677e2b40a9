#pragma once

#include <QPoint>

#include "core/playback/run_snapshot.h"

class QMenu;
class QWidget;

namespace slamscope {

class Workspace;

/// Pin, duplicate, rename, hide and delete, with their keys, for whichever run is the current one.
void add_current_run_commands(QMenu& menu, Workspace& workspace);

/// Pops up those that apply to this run or ghost.
void show_run_menu(QWidget& parent, Workspace& workspace, RunId run, QPoint global_position);

void ask_to_rename(QWidget& parent, Workspace& workspace, RunId run);

/// Gives a new run the current one's seed, frames and faults, so that the two can be compared.
void match_current_run(RunSpec& run, const Workspace& workspace);

}  // namespace slamscope
