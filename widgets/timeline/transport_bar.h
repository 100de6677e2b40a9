#pragma once

#include <functional>

#include "widgets/controls/card.h"
#include "widgets/style/icons.h"
#include "widgets/workspace/player.h"

namespace slamscope {

class TimelineView;

/// The buttons, the timeline and the clock. Its actions() are the playback commands, with their
/// keys.
class TransportBar : public Card {
 public:
  TransportBar(Workspace& workspace, Player& player);

 private:
  using Command = std::function<void(PlaybackController&)>;

  QAction* add_command(const QString& name, const QKeySequence& key, const Command& command);
  void add_button(QAction* action, Icon shape);
  void add_separator();
  void add_stepping();
  void add_speeds();
  void add_looping();
  void connect_editing();
  void show_state();

  Workspace* workspace_;
  Player* player_;
  TimelineView* timeline_;
  QAction* play_ = nullptr;
  QAction* loop_ = nullptr;
  QToolButton* speed_ = nullptr;
  QLabel* frame_;
  QLabel* time_;
  std::optional<FrameRange> last_loop_;  ///< To come back to when looping is switched on again.
};

}  // namespace slamscope
