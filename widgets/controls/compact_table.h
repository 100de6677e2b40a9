#pragma once

#include <QAbstractTableModel>
#include <functional>

class QTableView;

namespace slamscope {

/// The headings and the number of rows of a table that changes under the user's eyes.
class CompactModel : public QAbstractTableModel {
 public:
  /// `numbers` are the columns to set flush right.
  CompactModel(QObject* parent, QStringList headings, QList<int> numbers);

  int rowCount(const QModelIndex& /*parent*/) const override { return rows_; }
  int columnCount(const QModelIndex& /*parent*/) const override {
    return static_cast<int>(headings_.size());
  }
  QVariant headerData(int column, Qt::Orientation orientation, int role) const override;

 protected:
  QVariant alignment_of(int column) const;
  /// Rows come and go at the end, since a reset would scroll the table to its top.
  void change_rows(int count, const std::function<void()>& change);

 private:
  QStringList headings_;
  QList<int> numbers_;
  int rows_ = 0;
};

/// Small print in low rows, with one column taking the spare room. The table must have its model.
void make_compact(QTableView& table, int stretched_column);

}  // namespace slamscope
