#pragma once

#include <QScrollArea>

namespace slamscope {

struct Finding;

/// The first image, the facts, the warnings and a bag's topics.
class FindingView : public QScrollArea {
 public:
  FindingView();

  void show_finding(const Finding& found);
  void clear();
};

/// A message about `source` as the dialog shows it: without the folder that it is in, and naming
/// the dialog's fields in place of command-line options.
QString in_dialog_terms(const std::string& message, const std::string& source);

}  // namespace slamscope
