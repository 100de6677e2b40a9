#pragma once

#include <QAbstractButton>

#include "widgets/workspace/shown_run.h"

namespace slamscope {

class Workspace;

/// A run's name, colour, ATE and caveats. A click makes it the current run; one on its dot hides
/// it.
class RunChip : public QAbstractButton {
 public:
  /// Below `all`, its flags are drawn as one "!".
  enum class Detail { all, one_figure, name_only };

  explicit RunChip(Workspace& workspace);

  void set_run(const ShownRun& run);
  void set_detail(Detail detail);
  /// What one must know before believing the figure: "from truth", "up to scale".
  const QStringList& flags() const { return flags_; }

  QSize sizeHint() const override;
  QSize minimumSizeHint() const override { return {48, sizeHint().height()}; }

 protected:
  void paintEvent(QPaintEvent* event) override;
  void mousePressEvent(QMouseEvent* event) override;
  void mouseDoubleClickEvent(QMouseEvent* event) override;
  void contextMenuEvent(QContextMenuEvent* event) override;

 private:
  QString figure() const;
  QStringList shown_flags() const;
  int flags_width() const;

  Workspace* workspace_;
  ShownRun run_;
  Detail detail_ = Detail::all;
  QStringList flags_;
};

}  // namespace slamscope
