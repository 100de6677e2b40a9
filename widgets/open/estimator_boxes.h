#pragma once

#include <QWidget>
#include <functional>
#include <string>
#include <vector>

class QCheckBox;
class QLabel;

namespace slamscope {

struct EstimatorInfo;
struct Finding;

/// A tick box for each estimator, with what it is. One that does not fit says what it lacks.
class EstimatorBoxes : public QWidget {
 public:
  std::function<void()> on_changed;

  EstimatorBoxes();

  /// Starts over. If none of these fits, the usual one for the recording is ticked.
  void propose(const std::vector<std::string>& estimators);
  void show_finding(const Finding& found);
  std::vector<std::string> ticked() const;

 private:
  struct Row {
    const EstimatorInfo* estimator;
    QCheckBox* box;
    QLabel* note;
  };

  std::vector<Row> rows_;
  std::vector<std::string> wanted_;  ///< Kept while one does not fit, in case it does again.
};

}  // namespace slamscope
