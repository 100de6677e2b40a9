#include "widgets/loops/loop_list.h"

#include <QHeaderView>

#include "widgets/controls/compact_table.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

enum LoopColumn { verdict_column, reason_column };
constexpr std::array kLoopHeadings{"Frames", "Reason"};

QString loop_text(const LoopCandidate& candidate, int column) {
  if (column == reason_column) return to_qt(candidate.reason);
  return QString("%1 like %2\n%3")
      .arg(candidate.frame)
      .arg(candidate.old_frame)
      .arg(candidate.accepted ? "accepted" : "refused");
}

}  // namespace

class LoopList::Model : public CompactModel {
 public:
  explicit Model(QObject* parent)
      : CompactModel(parent, {kLoopHeadings.begin(), kLoopHeadings.end()}, {}) {}

  const Content& content() const { return content_; }
  void set(Content content) {
    change_rows(static_cast<int>(content.listed.size()), [&] { content_ = std::move(content); });
  }

  QVariant data(const QModelIndex& cell, int role) const override {
    const int id = content_.listed.at(static_cast<std::size_t>(cell.row()));
    const LoopCandidate& candidate = content_.candidates[id];
    switch (role) {
      case Qt::DisplayRole:
        return loop_text(candidate, cell.column());
      case Qt::ToolTipRole:
        return tooltip("Frame " + loop_text(candidate, verdict_column).replace('\n', ": "),
                       to_qt(candidate.reason));
      case Qt::TextAlignmentRole:
        return alignment_of(cell.column());
      case Qt::ForegroundRole:
        return faded(
            cell.column() == verdict_column && candidate.accepted ? theme().good : theme().text,
            id < content_.decided ? 1 : 0.5);
      case Qt::BackgroundRole:
        if (id == content_.marked) return faded(theme().highlight, 0.2);
        return cell.row() % 2 == 0 ? theme().panel : faded(theme().control, 0.6);
      default:
        return {};
    }
  }

 private:
  Content content_;
};

LoopList::LoopList() : model_(new Model(this)) {
  setModel(model_);
  make_compact(*this, reason_column);
  setWordWrap(true);
  follow_scale(this, [this] {
    verticalHeader()->setDefaultSectionSize(2 * fontMetrics().lineSpacing() + 5);
    setColumnWidth(verdict_column, scaled(88));
  });
  viewport()->setCursor(Qt::PointingHandCursor);
  connect(this, &QTableView::clicked, this, [this](const QModelIndex& cell) {
    on_picked(model_->content().listed.at(static_cast<std::size_t>(cell.row())));
  });
}

void LoopList::set_content(Content content) {
  const bool moved = content.marked != model_->content().marked;
  const auto row = std::ranges::find(content.listed, content.marked) - content.listed.begin();
  model_->set(std::move(content));
  if (!moved) return;
  // Queued, since the list may be yet to get its size.
  const auto scroll = [this, row] {
    updateGeometries();  // Or new rows are beyond the scroll bar's range.
    scrollTo(model_->index(static_cast<int>(row), verdict_column));
  };
  QMetaObject::invokeMethod(this, scroll, Qt::QueuedConnection);
}

}  // namespace slamscope
