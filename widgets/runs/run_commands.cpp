#include "widgets/runs/run_commands.h"

#include <QInputDialog>
#include <QMenu>

#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

struct RunCommand {
  QString name;
  QKeySequence key;
  std::function<bool(const ShownRun&)> applies;
  std::function<void(const ShownRun&)> execute;
};

RunId ghost_of(const ShownRun& run) { return run.ghost ? run.id() : run.snapshot->ghost->id; }

std::vector<RunCommand> run_commands(QWidget& window, Workspace& workspace) {
  const auto has_ghost = [](const ShownRun& run) { return run.ghost || run.snapshot->ghost; };
  const auto is_run = [](const ShownRun& run) { return !run.ghost; };
  return {
      {"&Pin the ghost as a run", Qt::Key_P, has_ghost,
       [&](const ShownRun& run) { workspace.pin(ghost_of(run)); }},
      {"For&get the ghost", Qt::Key_G, has_ghost,
       [&](const ShownRun& run) { workspace.remove_run(ghost_of(run)); }},
      {"D&uplicate", Qt::Key_Insert, is_run,
       [&](const ShownRun& run) { workspace.add_run(*run.snapshot->spec); }},
      {"Re&name…", Qt::Key_F2, is_run,
       [&](const ShownRun& run) { ask_to_rename(window, workspace, run.id()); }},
      {"&Hide or show", Qt::Key_H, [](const ShownRun&) { return true; },
       [&](const ShownRun& run) { workspace.set_visible(run.id(), !run.visible); }},
      {"&Delete", Qt::Key_Delete, is_run,
       [&](const ShownRun& run) { workspace.remove_run(run.id()); }},
  };
}

/// The run is looked up when the command is given, since it may have gone by then.
QAction* add_command(QMenu& menu, const RunCommand& command,
                     const std::function<const ShownRun*()>& target) {
  return menu.addAction(command.name, &menu, [command, target] {
    const ShownRun* run = target();
    if (run != nullptr && command.applies(*run)) command.execute(*run);
  });
}

}  // namespace

void add_current_run_commands(QMenu& menu, Workspace& workspace) {
  for (const RunCommand& command : run_commands(*menu.parentWidget()->window(), workspace)) {
    QAction* action = add_command(menu, command, [&workspace] { return workspace.current_run(); });
    action->setShortcut(command.key);
    action->setEnabled(false);
    QObject::connect(&workspace, &Workspace::runs_changed, action, [=, &workspace] {
      const ShownRun* run = workspace.current_run();
      action->setEnabled(run != nullptr && command.applies(*run));
    });
  }
}

void show_run_menu(QWidget& parent, Workspace& workspace, RunId run, QPoint global_position) {
  const ShownRun* shown = workspace.find_run(run);
  if (shown == nullptr) return;
  auto* menu = new QMenu(&parent);
  menu->setAttribute(Qt::WA_DeleteOnClose);
  for (const RunCommand& command : run_commands(*parent.window(), workspace)) {
    if (!command.applies(*shown)) continue;
    add_command(*menu, command, [&workspace, run] { return workspace.find_run(run); });
  }
  menu->popup(global_position);
}

void match_current_run(RunSpec& run, const Workspace& workspace) {
  if (workspace.current_run() == nullptr) return;
  const RunSpec& current = *workspace.current_run()->snapshot->spec;
  run.seed = current.seed;
  run.first_frame = current.first_frame;
  run.last_frame = current.last_frame;
  run.faults = current.faults;
}

void ask_to_rename(QWidget& parent, Workspace& workspace, RunId run) {
  const ShownRun* shown = workspace.find_run(run);
  if (shown == nullptr || shown->ghost) return;
  auto* dialog = new QInputDialog(parent.window());
  dialog->setAttribute(Qt::WA_DeleteOnClose);
  dialog->setWindowTitle("Rename the run");
  dialog->setLabelText("Name");
  dialog->setTextValue(shown->name);
  QObject::connect(dialog, &QInputDialog::textValueSelected, &workspace,
                   [&workspace, run](const QString& text) {
                     const QString name = text.simplified();
                     if (!name.isEmpty()) workspace.rename(run, name.toStdString());
                   });
  dialog->open();
}

}  // namespace slamscope
