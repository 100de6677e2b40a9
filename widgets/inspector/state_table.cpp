#include "widgets/inspector/state_table.h"

#include <QHeaderView>

#include "widgets/inspector/state_entries.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

enum Column { name, value, sigma, unit };
constexpr std::array kHeadings{"Entry", "Value", "σ", "Unit"};

QVariant alignment_of(int column) {
  const bool number = column == value || column == sigma;
  return (Qt::AlignVCenter | (number ? Qt::AlignRight : Qt::AlignLeft)).toInt();
}

QString text_of(const StateEntry& entry, int column) {
  switch (column) {
    case name:
      return entry.name();
    case value:
      return QString::number(entry.block->values[entry.component], 'g', 5);
    case sigma:
      return entry.variance >= 0 ? rounded(std::sqrt(entry.variance)) : "–";
    default:
      return to_qt(entry.block->units[entry.component]);
  }
}

}  // namespace

class StateTable::Model : public QAbstractTableModel {
 public:
  using QAbstractTableModel::QAbstractTableModel;

  const std::vector<StateEntry>& entries() const { return entries_; }

  /// Rows come and go at the end, since a reset would scroll the table to its top.
  void set(std::shared_ptr<const StateView> state, std::optional<FeatureId> selected) {
    std::vector<StateEntry> entries = entries_of(*state);
    const int before = rowCount({});
    const int after = static_cast<int>(entries.size());
    if (after > before) beginInsertRows({}, before, after - 1);
    if (after < before) beginRemoveRows({}, after, before - 1);
    state_ = std::move(state);
    entries_ = std::move(entries);
    selected_ = selected;
    if (after > before) endInsertRows();
    if (after < before) endRemoveRows();
    emit dataChanged(index(0, name), index(after - 1, unit));
  }

  int rowCount(const QModelIndex& /*parent*/) const override {
    return static_cast<int>(entries_.size());
  }
  int columnCount(const QModelIndex& /*parent*/) const override { return kHeadings.size(); }

  QVariant headerData(int column, Qt::Orientation orientation, int role) const override {
    if (orientation == Qt::Vertical) return {};
    if (role == Qt::DisplayRole) return kHeadings.at(static_cast<std::size_t>(column));
    return role == Qt::TextAlignmentRole ? alignment_of(column) : QVariant();
  }

  QVariant data(const QModelIndex& cell, int role) const override {
    const StateEntry& entry = entries_.at(static_cast<std::size_t>(cell.row()));
    switch (role) {
      case Qt::DisplayRole:
        return text_of(entry, cell.column());
      case Qt::TextAlignmentRole:
        return alignment_of(cell.column());
      case Qt::ForegroundRole:
        return cell.column() == unit ? theme().muted : theme().text;
      case Qt::BackgroundRole:
        if (selected_ && entry.block->landmark == selected_) return faded(theme().highlight, 0.25);
        return (entry.block - state_->blocks.data()) % 2 == 0 ? theme().panel
                                                              : faded(theme().control, 0.6);
      default:
        return {};
    }
  }

 private:
  std::shared_ptr<const StateView> state_;
  std::vector<StateEntry> entries_;
  std::optional<FeatureId> selected_;
};

StateTable::StateTable() : model_(new Model(this)) {
  setModel(model_);
  setFont(small_font());
  setFrameShape(NoFrame);
  setShowGrid(false);
  setWordWrap(false);
  setFocusPolicy(Qt::NoFocus);
  setSelectionMode(NoSelection);
  setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
  verticalHeader()->hide();
  verticalHeader()->setMinimumSectionSize(18);
  verticalHeader()->setDefaultSectionSize(18);
  horizontalHeader()->setSectionsClickable(false);
  horizontalHeader()->setSectionResizeMode(QHeaderView::Fixed);
  horizontalHeader()->setSectionResizeMode(name, QHeaderView::Stretch);
  setColumnWidth(value, 88);
  setColumnWidth(sigma, 72);
  setColumnWidth(unit, 50);
  connect(this, &QTableView::clicked, this, [this](const QModelIndex& cell) {
    on_picked(model_->entries().at(static_cast<std::size_t>(cell.row())).block->landmark);
  });
}

void StateTable::show_state(std::shared_ptr<const StateView> state,
                            std::optional<FeatureId> selected) {
  model_->set(std::move(state), selected);
  if (std::exchange(selected_, selected) == selected || !selected) return;
  for (int row = 0; const StateEntry& entry : model_->entries()) {
    if (entry.block->landmark == selected) scrollTo(model_->index(row, name));
    ++row;
  }
}

}  // namespace slamscope
