#pragma once

#include <QObject>
#include <optional>

#include "core/experiments/sweep/axis.h"
#include "core/playback/run_spec.h"

class QCheckBox;
class QComboBox;
class QGridLayout;
class QLineEdit;
class QSpinBox;

namespace slamscope {

/// Two rows of a form, for choosing a parameter and the range to sweep it over.
class AxisRow : public QObject {
 public:
  AxisRow(QGridLayout& form, const QString& name, bool optional);

  /// Lists the run's parameters. Unless the chosen one is among them, `preferred` is chosen, or
  /// else the first of the featured.
  void offer(const RunSpec& run, const std::string& preferred);
  /// Empty if none is chosen. Throws InputError.
  std::optional<SweepAxis> axis() const;

 private:
  const Parameter* chosen() const;
  void suggest_range();

  bool optional_;
  RunSpec run_;
  QComboBox* keys_;
  QLineEdit* from_;
  QLineEdit* to_;
  QSpinBox* steps_;
  QCheckBox* logarithmic_;
};

}  // namespace slamscope
