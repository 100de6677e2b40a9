#include "widgets/inspector/state_feed.h"

namespace slamscope {

StateFeed::StateFeed(Workspace& workspace, QObject* parent)
    : QObject(parent), workspace_(&workspace) {
  rest_.setSingleShot(true);
  rest_.setInterval(200);
  connect(&rest_, &QTimer::timeout, this, &StateFeed::catch_up);
  connect(workspace_, &Workspace::opened, this, &StateFeed::drop_state);
  connect(workspace_, &Workspace::runs_changed, this, &StateFeed::catch_up);
  connect(workspace_, &Workspace::data_arrived, this, &StateFeed::catch_up);
  connect(&workspace.selection(), &Selection::frame_changed, this, &StateFeed::catch_up);
}

void StateFeed::set_wanted(const QObject* by, bool wanted) {
  if (wanted_by_.contains(by) == wanted) return;
  if (wanted) {
    wanted_by_.insert(by);
  } else {
    wanted_by_.remove(by);
  }
  asked_.reset();
  catch_up();
}

void StateFeed::drop_state() {
  asked_.reset();
  shown_ = {};
  state_.reset();
}

void StateFeed::catch_up() {
  const ShownRun* run = workspace_->current_run();
  if (wanted_by_.empty() || run == nullptr) return;
  const RunSnapshot& snapshot = *run->snapshot;
  const Question now{snapshot.id, snapshot.revision, workspace_->selection().frame()};
  const bool covered = run->covers(now.frame);
  const bool was_covered = std::exchange(covered_, covered);
  const bool stale = state_ && (now.run != shown_.run || now.revision != shown_.revision);
  if (stale || !covered) drop_state();
  if (stale || covered != was_covered) emit changed();
  if (!covered || now == shown_ || rest_.isActive()) return;

  // A cursor that is faster than the engine would never get an answer if it kept asking anew.
  const bool pending = asked_ && asked_->run == now.run && asked_->revision == now.revision &&
                       snapshot.digest(asked_->frame) != nullptr;
  if (!pending) asked_ = now;
  auto state = workspace_->engine().inspect(asked_->run, asked_->frame);
  if (!state) return;
  state_ = std::move(state);
  shown_ = *std::exchange(asked_, std::nullopt);
  rest_.start();
  emit changed();
}

}  // namespace slamscope
