#pragma once

#include "core/model/parameter.h"
#include "widgets/controls/card.h"

class QScrollArea;

namespace slamscope {

class ParameterRow;
class Workspace;
struct EstimatorInfo;

/// Edits the current run. It is made from the estimator's declarations, and knows no key itself.
class ParameterPanel : public Card {
 public:
  explicit ParameterPanel(Workspace& workspace);

 private:
  void add_scope_switch();
  void build(const EstimatorInfo* estimator);
  QWidget* make_rows(const std::vector<const Parameter*>& parameters);
  void show_values();

  Workspace* workspace_;
  const EstimatorInfo* estimator_ = nullptr;
  QScrollArea* scroll_;
  QMenu* presets_;
  std::vector<ParameterRow*> rows_;
};

}  // namespace slamscope
