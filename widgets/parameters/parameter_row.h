#pragma once

#include <QTimer>
#include <QWidget>
#include <functional>
#include <optional>

#include "core/model/parameter.h"

class QAbstractButton;
class QBoxLayout;
class QLineEdit;
class QSlider;

namespace slamscope {

/// The controls for one parameter, made from its declaration.
class ParameterRow : public QWidget {
 public:
  /// `continued` is true for all but the first value of one drag.
  using Edited = std::function<void(const ParameterValue& value, bool continued)>;

  ParameterRow(const Parameter& parameter, Edited on_edited);

  const Parameter& parameter() const { return parameter_; }
  /// Shows a value without reporting it, unless the slider is held.
  void set_value(const ParameterValue& value);
  /// The default may depend on the choices that other parameters make.
  void set_default(const ParameterValue& value);

 private:
  void add_switch(QBoxLayout* line);
  void add_choice(QBoxLayout* line);
  void add_number(QBoxLayout* line, QBoxLayout* rows);
  void read_entry();
  void mark_entry(bool invalid);
  void edit(const ParameterValue& value);
  void report();
  void show_default();
  void show_value(const ParameterValue& value);

  Parameter parameter_;
  Edited on_edited_;
  std::optional<ParameterValue> value_;
  bool dragged_ = false;
  bool unreported_ = false;
  QTimer pace_;  ///< Runs after each report of a drag, and holds the next one back.
  QAbstractButton* reset_;
  QAbstractButton* button_ = nullptr;  ///< A switch, or the menu of a choice.
  QLineEdit* entry_ = nullptr;
  QSlider* slider_ = nullptr;
};

}  // namespace slamscope
