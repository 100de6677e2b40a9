#pragma once

#include <QTableView>

#include "core/model/estimator.h"

namespace slamscope {

/// Every entry of a state with its value, σ and unit.
class StateTable : public QTableView {
 public:
  std::function<void(std::optional<FeatureId>)> on_picked;

  StateTable();

  /// Keeps the scroll position, unless the selected landmark is another than before.
  void show_state(std::shared_ptr<const StateView> state, std::optional<FeatureId> selected);

 private:
  class Model;

  Model* model_;
  std::optional<FeatureId> selected_;
};

}  // namespace slamscope
