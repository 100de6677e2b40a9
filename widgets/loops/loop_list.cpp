#include "widgets/loops/loop_list.h"

#include <QHeaderView>

#include "widgets/controls/compact_table.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

enum Column { frame, old_frame, verdict, reason };
constexpr std::array kHeadings{"Frame", "Looks like", "Verdict", "Reason"};

QString text_of(const LoopCandidate& candidate, int column) {
  switch (column) {
    case frame:
      return QString::number(candidate.frame);
    case old_frame:
      return QString::number(candidate.old_frame);
    case verdict:
      return candidate.accepted ? "accepted" : "refused";
    default:
      return to_qt(candidate.reason);
  }
}

}  // namespace

class LoopList::Model : public CompactModel {
 public:
  explicit Model(QObject* parent)
      : CompactModel(parent, {kHeadings.begin(), kHeadings.end()}, {}) {}

  const Content& content() const { return content_; }
  void set(Content content) {
    change_rows(static_cast<int>(content.listed.size()), [&] { content_ = std::move(content); });
  }

  QVariant data(const QModelIndex& cell, int role) const override {
    const int id = content_.listed.at(static_cast<std::size_t>(cell.row()));
    const LoopCandidate& candidate = content_.candidates[id];
    switch (role) {
      case Qt::DisplayRole:
        return text_of(candidate, cell.column());
      case Qt::ToolTipRole:
        return tooltip(QString("Frame %1 looks like frame %2: %3")
                           .arg(candidate.frame)
                           .arg(candidate.old_frame)
                           .arg(text_of(candidate, verdict)),
                       to_qt(candidate.reason));
      case Qt::TextAlignmentRole:
        return alignment_of(cell.column());
      case Qt::ForegroundRole:
        return faded(cell.column() == verdict && candidate.accepted ? theme().good : theme().text,
                     id < content_.decided ? 1 : 0.5);
      case Qt::BackgroundRole:
        return id == content_.marked ? faded(theme().highlight, 0.2) : theme().panel;
      default:
        return {};
    }
  }

 private:
  Content content_;
};

LoopList::LoopList() : model_(new Model(this)) {
  setModel(model_);
  make_compact(*this, reason);
  setColumnWidth(frame, 48);
  setColumnWidth(old_frame, 68);
  setColumnWidth(verdict, 62);
  viewport()->setCursor(Qt::PointingHandCursor);
  connect(this, &QTableView::clicked, this, [this](const QModelIndex& cell) {
    on_picked(model_->content().listed.at(static_cast<std::size_t>(cell.row())));
  });
}

void LoopList::set_content(Content content) {
  const bool moved = content.marked != model_->content().marked;
  const auto row = std::ranges::find(content.listed, content.marked) - content.listed.begin();
  model_->set(std::move(content));
  if (moved) scrollTo(model_->index(static_cast<int>(row), frame));
}

}  // namespace slamscope
