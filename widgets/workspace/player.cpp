#include "widgets/workspace/player.h"

#include "widgets/workspace/workspace.h"

namespace slamscope {

Player::Player(Workspace& workspace) : workspace_(&workspace) {
  timer_.setInterval(10);
  timer_.setTimerType(Qt::PreciseTimer);
  connect(&timer_, &QTimer::timeout, this, &Player::tick);
  connect(workspace_, &Workspace::opened, this, [this] {
    control([&](PlaybackController& controller) {
      controller = PlaybackController(workspace_->dataset().recording->frame_times());
    });
  });
  connect(&workspace.selection(), &Selection::frame_changed, this, [this] {
    const int frame = workspace_->selection().frame();
    if (frame != controller_.frame()) controller_.seek(frame);
  });
}

void Player::control(const std::function<void(PlaybackController&)>& command) {
  command(controller_);
  if (!controller_.playing()) {
    timer_.stop();
  } else if (!timer_.isActive()) {
    clock_.start();
    timer_.start();
  }
  workspace_->selection().set_frame(controller_.frame());
  emit changed();
}

void Player::tick() {
  // After a stall, carry on from where it was instead of leaping ahead.
  constexpr double kLongestTick = 0.25;
  const double seconds = std::min(to_seconds(clock_.nsecsElapsed()), kLongestTick);
  clock_.start();
  const int edge = computed_edge(*workspace_->dataset().recording, workspace_->engine().runs());
  control([&](PlaybackController& controller) { controller.advance(seconds, edge); });
}

}  // namespace slamscope
