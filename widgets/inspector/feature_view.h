#pragma once

#include <QTimer>
#include <QWidget>

#include "widgets/plots/feature_history.h"

class QLabel;

namespace slamscope {

class MessageOrContent;
class TimePlot;

/// The selected feature's life: its verdicts, innovations, inverse depth and uncertainty, and in
/// words what became of it.
class FeatureView : public QWidget {
 public:
  explicit FeatureView(Workspace& workspace);

 protected:
  void showEvent(QShowEvent* event) override;

 private:
  void show_history();
  void show_cursor();
  /// Rations the redrawing while reports come in.
  void show_soon();

  Workspace* workspace_;
  NearbyReports nearby_;
  FeatureHistory history_;
  MessageOrContent* page_ = nullptr;
  QLabel* title_;
  QLabel* counters_;
  QLabel* story_;
  TimePlot* plot_;
  QTimer timer_;
};

}  // namespace slamscope
