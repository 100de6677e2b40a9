#pragma once

#include <QObject>
#include <optional>

namespace slamscope {

/// What the user is looking at. Every panel reads this one object, and any may change it.
class Selection : public QObject {
  Q_OBJECT

 public:
  int frame() const { return frame_; }
  /// The id of the run that is drawn in full, and that the parameter panel edits.
  std::optional<int> run() const { return run_; }
  /// The id of a feature of that run, which is also its landmark's.
  std::optional<int> feature() const { return feature_; }

  /// Starts over, silently, on a recording of this length.
  void reset(int frame_count);
  /// Stays within the recording.
  void set_frame(int frame);
  /// Ids mean nothing in another run, so the feature is let go.
  void set_run(std::optional<int> run);
  void set_feature(std::optional<int> feature);

 signals:
  void frame_changed();
  void run_changed();
  void feature_changed();

 private:
  int last_frame_ = 0;
  int frame_ = 0;
  std::optional<int> run_;
  std::optional<int> feature_;
};

}  // namespace slamscope
