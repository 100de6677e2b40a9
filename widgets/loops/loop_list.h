#pragma once

#include <QTableView>
#include <functional>
#include <optional>

#include "core/model/mapping_report.h"

namespace slamscope {

/// Loop candidates, each with its frames and the reason why it was accepted or refused.
class LoopList : public QTableView {
 public:
  struct Content {
    SharedTable<LoopCandidate> candidates;
    std::vector<int> listed;    ///< Their ids, one for each row.
    int decided = 0;            ///< From this id on they lie after the cursor, and are faint.
    std::optional<int> marked;  ///< It is scrolled to when it changes.
  };

  std::function<void(int id)> on_picked;

  LoopList();

  void set_content(Content content);

 private:
  class Model;

  Model* model_;
};

}  // namespace slamscope
