#pragma once

#include <QTimer>
#include <atomic>
#include <map>

#include "core/playback/engine.h"
#include "core/playback/session.h"
#include "widgets/workspace/selection.h"
#include "widgets/workspace/shown_run.h"

namespace slamscope {

/// The open recording with its runs: what all panels show, and the only thing they share.
/// Until something is open there are no runs, no signals, and no dataset or engine to ask for.
class Workspace : public QObject {
  Q_OBJECT

 public:
  /// The runs' specifications by colour slot. This is what undo goes back to.
  using Specs = std::map<int, RunSpec>;

  Workspace();
  ~Workspace() override;

  /// Throws InputError, with the open work untouched, if a run cannot be made on `dataset`.
  void open(const Session& session, std::shared_ptr<const Dataset> dataset);
  bool is_open() const { return engine_ != nullptr; }
  Session session() const;

  const Dataset& dataset() const { return engine_->dataset(); }
  /// For reports and images. Runs are changed through the methods below.
  Engine& engine() { return *engine_; }
  Selection& selection() { return selection_; }
  const Selection& selection() const { return selection_; }
  /// Since the first frame.
  double seconds_at(Nanoseconds time) const;
  double seconds_at_frame(int frame) const;

  /// Each run, followed by its ghost if it has one. Pointers into it last until runs_changed().
  const std::vector<ShownRun>& runs() const { return runs_; }
  /// Those not hidden, in the order to draw them: ghosts first, the current run last.
  std::vector<const ShownRun*> visible_runs() const;
  /// Null only if there are no runs. Never a ghost.
  const ShownRun* current_run() const;

  /// A specification that is refused changes nothing, and is announced by refused().
  void add_run(RunSpec spec);
  void change_run(RunId run, const RunSpec& spec, Ghost ghost = Ghost::replace);
  void remove_run(RunId run);
  void set_visible(RunId run, bool visible);

  Specs specs() const;
  void restore(const Specs& specs);

  /// Takes in all that has been computed, without waiting for the next regular update.
  void refresh();

 signals:
  void opened();
  /// The list, the current run, or how far one is computed. At most ten times a second by itself.
  void runs_changed();
  /// The engine has something new, perhaps a report or image that it had to be asked for.
  void data_arrived();
  /// The user has changed the runs, which were as in `before`. Sent once for a whole drag.
  void edited(const slamscope::Workspace::Specs& before);
  void refused(const QString& message);

 private:
  const ShownRun* find_run(RunId run) const;
  void edit(const std::function<void()>& change, bool announced = true);
  void take_news();

  InputSpec input_;
  Selection selection_;
  std::vector<ShownRun> runs_;
  std::map<RunId, int> slots_;
  QTimer refresh_timer_;
  std::atomic<bool> news_posted_ = false;
  std::unique_ptr<Engine> engine_;
};

}  // namespace slamscope
