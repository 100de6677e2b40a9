#pragma once

#include <QElapsedTimer>
#include <QTimer>
#include <functional>

#include "core/playback/playback_controller.h"
#include "widgets/workspace/view_settings.h"

namespace slamscope {

class Workspace;

/// Gives the playback controller a clock, and keeps it and the selected frame in step.
class Player : public QObject {
  Q_OBJECT

 public:
  explicit Player(Workspace& workspace);

  const PlaybackController& state() const { return controller_; }
  /// Lets `command` work the controller, then tells everyone.
  void control(const std::function<void(PlaybackController&)>& command);

 signals:
  /// Playing, the speed or the loop may have changed.
  void changed();

 private:
  void tick();
  void save(ViewSettings& view) const;
  void restore(const ViewSettings& view);

  Workspace* workspace_;
  PlaybackController controller_{{0}};
  QTimer timer_;  ///< Runs only while playing.
  QElapsedTimer clock_;
};

}  // namespace slamscope
