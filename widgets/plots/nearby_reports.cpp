#include "widgets/plots/nearby_reports.h"

#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

/// In frames from the cursor.
constexpr int kClose = 30;
constexpr int kFarthest = 1500;

}  // namespace

Reports NearbyReports::gather(const RunSnapshot& run) {
  computed_ = {run.first_frame, run.computed_end()};
  const int middle = std::clamp(workspace_->selection().frame(), computed_.begin, computed_.end);
  Reports reports;
  const auto take = [&](int frame) {
    if (std::abs(frame - middle) > kFarthest || run.digest(frame) == nullptr) return false;
    auto report = workspace_->engine().report(run.id, frame);
    if (!report) return false;
    reports.push_back(std::move(report));
    return true;
  };
  gathered_ = {middle, middle};
  while (take(gathered_.begin - 1)) --gathered_.begin;
  std::ranges::reverse(reports);
  while (take(gathered_.end)) ++gathered_.end;
  return reports;
}

bool NearbyReports::falls_short() const {
  const int cursor = workspace_->selection().frame();
  const int begin = std::max(cursor - kClose, computed_.begin);
  const int end = std::min(cursor + kClose, computed_.end);
  return begin < end && (begin < gathered_.begin || end > gathered_.end);
}

}  // namespace slamscope
