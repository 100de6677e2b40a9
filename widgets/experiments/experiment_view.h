#pragma once

#include <QWidget>

#include "widgets/workspace/background_work.h"

class QBoxLayout;
class QGridLayout;
class QLabel;
class QSpinBox;
class QToolButton;

namespace slamscope {

class Workspace;

/// A form with a button that starts and stops many runs, beside a picture of their results.
class ExperimentView : public QWidget {
 public:
  bool running() const { return work_.running(); }

 protected:
  explicit ExperimentView(Workspace& workspace);

  /// Takes the form's values and starts `work_`. It may throw InputError.
  virtual void start() = 0;
  /// Drops the results.
  virtual void clear() = 0;

  void set_picture(QWidget* picture);
  void set_status(const QString& text, bool problem = false);
  static QSpinBox* make_count(const QString& name, int least, int most, int value);

  Workspace* workspace_;
  QGridLayout* form_;
  QBoxLayout* buttons_;  ///< It ends with the one that starts.
  BackgroundWork work_;

 private:
  void start_or_stop();
  void show_state();

  QToolButton* button_;
  QLabel* status_;
};

}  // namespace slamscope
