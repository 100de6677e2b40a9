#include "widgets/controls/compact_table.h"

#include <QHeaderView>
#include <QTableView>

#include "widgets/style/scale.h"
#include "widgets/style/theme.h"

namespace slamscope {

CompactModel::CompactModel(QObject* parent, QStringList headings, QList<int> numbers)
    : QAbstractTableModel(parent), headings_(std::move(headings)), numbers_(std::move(numbers)) {}

QVariant CompactModel::headerData(int column, Qt::Orientation orientation, int role) const {
  if (orientation == Qt::Vertical) return {};
  if (role == Qt::DisplayRole) return headings_.at(column);
  return role == Qt::TextAlignmentRole ? alignment_of(column) : QVariant();
}

QVariant CompactModel::alignment_of(int column) const {
  return (Qt::AlignVCenter | (numbers_.contains(column) ? Qt::AlignRight : Qt::AlignLeft)).toInt();
}

void CompactModel::change_rows(int count, const std::function<void()>& change) {
  const int before = rows_;
  if (count > before) beginInsertRows({}, before, count - 1);
  if (count < before) beginRemoveRows({}, count, before - 1);
  rows_ = count;
  change();
  if (count > before) endInsertRows();
  if (count < before) endRemoveRows();
  if (count > 0) emit dataChanged(index(0, 0), index(count - 1, columnCount({}) - 1));
}

void make_compact(QTableView& table, int stretched_column) {
  table.setFont(small_font());
  table.setFrameShape(QFrame::NoFrame);
  table.setShowGrid(false);
  table.setWordWrap(false);
  table.setFocusPolicy(Qt::NoFocus);
  table.setSelectionMode(QTableView::NoSelection);
  table.setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  table.verticalHeader()->hide();
  table.verticalHeader()->setMinimumSectionSize(18);
  follow_scale(&table, [&table] { table.verticalHeader()->setDefaultSectionSize(scaled(18)); });
  table.horizontalHeader()->setSectionsClickable(false);
  table.horizontalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  table.horizontalHeader()->setSectionResizeMode(stretched_column, QHeaderView::Stretch);
}

}  // namespace slamscope
