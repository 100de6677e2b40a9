#include "widgets/workspace/selection.h"

#include <algorithm>

namespace slamscope {

void Selection::reset(int frame_count) {
  last_frame_ = frame_count - 1;
  frame_ = 0;
  run_.reset();
  feature_.reset();
}

void Selection::set_frame(int frame) {
  frame = std::clamp(frame, 0, last_frame_);
  if (std::exchange(frame_, frame) != frame) emit frame_changed();
}

void Selection::set_run(std::optional<int> run) {
  if (std::exchange(run_, run) == run) return;
  set_feature(std::nullopt);
  emit run_changed();
}

void Selection::set_feature(std::optional<int> feature) {
  if (std::exchange(feature_, feature) != feature) emit feature_changed();
}

}  // namespace slamscope
