#include "widgets/inspector/state_table.h"

#include "widgets/controls/compact_table.h"
#include "widgets/inspector/state_entries.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

enum StateColumn { name_column, value_column, sigma_column, unit_column };
constexpr std::array kStateHeadings{"Entry", "Value", "σ", "Unit"};

QString entry_text(const StateEntry& entry, int column) {
  switch (column) {
    case name_column:
      return entry.name();
    case value_column:
      return QString::number(entry.block->values[entry.component], 'g', 5);
    case sigma_column:
      return entry.variance >= 0 ? rounded(std::sqrt(entry.variance)) : "–";
    default:
      return to_qt(entry.block->units[entry.component]);
  }
}

}  // namespace

class StateTable::Model : public CompactModel {
 public:
  explicit Model(QObject* parent)
      : CompactModel(parent, {kStateHeadings.begin(), kStateHeadings.end()},
                     {value_column, sigma_column}) {}

  const std::vector<StateEntry>& entries() const { return entries_; }

  void set(std::shared_ptr<const StateView> state, std::optional<FeatureId> selected) {
    std::vector<StateEntry> entries = entries_of(*state);
    change_rows(static_cast<int>(entries.size()), [&] {
      state_ = std::move(state);
      entries_ = std::move(entries);
      selected_ = selected;
    });
  }

  QVariant data(const QModelIndex& cell, int role) const override {
    const StateEntry& entry = entries_.at(static_cast<std::size_t>(cell.row()));
    switch (role) {
      case Qt::DisplayRole:
        return entry_text(entry, cell.column());
      case Qt::ToolTipRole:
        return tooltip(entry.name(),
                       entry_text(entry, value_column) + " " + entry_text(entry, unit_column));
      case Qt::TextAlignmentRole:
        return alignment_of(cell.column());
      case Qt::ForegroundRole:
        return cell.column() == unit_column ? theme().muted : theme().text;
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
  make_compact(*this, name_column);
  setTextElideMode(Qt::ElideMiddle);  // The axis is at the end.
  follow_scale(this, [this] {
    setColumnWidth(value_column, scaled(76));
    setColumnWidth(sigma_column, scaled(66));
    setColumnWidth(unit_column, scaled(44));
  });
  connect(this, &QTableView::clicked, this, [this](const QModelIndex& cell) {
    on_picked(model_->entries().at(static_cast<std::size_t>(cell.row())).block->landmark);
  });
}

void StateTable::show_state(std::shared_ptr<const StateView> state,
                            std::optional<FeatureId> selected) {
  model_->set(std::move(state), selected);
  if (std::exchange(selected_, selected) == selected || !selected) return;
  updateGeometries();  // Or new rows are beyond the scroll bar's range.
  for (int row = 0; const StateEntry& entry : model_->entries()) {
    if (entry.block->landmark == selected) scrollTo(model_->index(row, name_column));
    ++row;
  }
}

}  // namespace slamscope
