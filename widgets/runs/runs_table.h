#pragma once

#include <QTableWidget>

namespace slamscope {

class Workspace;
struct ShownRun;

/// A row of figures for each run and ghost, kept up to date while they are computed.
class RunsTable : public QTableWidget {
 public:
  explicit RunsTable(Workspace& workspace);

 protected:
  void showEvent(QShowEvent* event) override;
  void resizeEvent(QResizeEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  void show_runs();
  /// The figures get what they need, and the settings wrap in the rest.
  void share_room();
  void show_run(int row, const ShownRun& run);
  const ShownRun& run_in(int row) const;

  Workspace* workspace_;
  std::vector<int>
      widths_;  ///< Of all columns but the last. They only grow, so the table holds still.
};

}  // namespace slamscope
