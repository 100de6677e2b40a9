#pragma once

#include <QDialog>

#include "core/playback/playback_controller.h"

class QAbstractButton;
class QBoxLayout;
class QLabel;
class QToolButton;

namespace slamscope {

class Workspace;

/// Adds a fault to runs, or edits one that they have. The form is made from the declarations.
class FaultDialog : public QDialog {
 public:
  /// For a new fault over these frames, in all runs.
  FaultDialog(QWidget& parent, Workspace& workspace, FrameRange frames);
  /// For one that is there, in the runs that have it.
  FaultDialog(QWidget& parent, Workspace& workspace, const Fault& fault);

  void accept() override;

 private:
  FaultDialog(QWidget& parent, Workspace& workspace, Fault fault, std::optional<Fault> replaced);
  void add_kinds(QBoxLayout& column);
  void add_times(QBoxLayout& column);
  void add_runs(QBoxLayout& column);
  void add_buttons(QBoxLayout& column);
  void show_kind();
  /// Empty if the form can be applied.
  QString problem() const;

  Workspace* workspace_;
  Fault fault_;
  std::optional<Fault> replaced_;
  QToolButton* kind_ = nullptr;
  QLabel* help_;
  QLabel* problem_;
  QWidget* settings_;
  std::map<RunId, QAbstractButton*> chosen_;
};

/// Adds a blackout over these frames to every run, as one step.
void black_out(Workspace& workspace, FrameRange frames);

/// From every run that has it, as one step.
void remove_fault(Workspace& workspace, const Fault& fault);

}  // namespace slamscope
