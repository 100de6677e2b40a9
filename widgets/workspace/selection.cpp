#include "widgets/workspace/selection.h"

#include <algorithm>

namespace slamscope {

void Selection::reset(int frame_count) {
  last_frame_ = frame_count - 1;
  frame_ = 0;
  run_.reset();
  feature_.reset();
  loop_.reset();
  particle_.reset();
}

void Selection::set_frame(int frame) {
  frame = std::clamp(frame, 0, last_frame_);
  if (std::exchange(frame_, frame) != frame) emit frame_changed();
}

void Selection::set_stage(std::optional<FrameStage> stage) {
  if (std::exchange(stage_, stage) != stage) emit stage_changed();
}

void Selection::step_stage(int steps) {
  constexpr int kCount = kFrameStages.size();
  const int within = stage_ ? static_cast<int>(*stage_) : (steps > 0 ? -1 : kCount);
  const int place = std::clamp(kCount * frame_ + within + steps, 0, kCount * (last_frame_ + 1) - 1);
  set_stage(static_cast<FrameStage>(place % kCount));
  set_frame(place / kCount);
}

void Selection::set_run(std::optional<int> run) {
  if (std::exchange(run_, run) == run) return;
  set_feature(std::nullopt);
  set_loop(std::nullopt);
  set_particle(nullptr);
  emit run_changed();
}

void Selection::set_feature(std::optional<int> feature) {
  if (std::exchange(feature_, feature) != feature) emit feature_changed();
}

void Selection::set_loop(std::optional<int> loop) {
  if (std::exchange(loop_, loop) != loop) emit loop_changed();
}

void Selection::set_particle(std::shared_ptr<const ParticleLine> particle) {
  particle_.swap(particle);
  if (particle_ != particle) emit particle_changed();
}

void Selection::set_map_moment(MapMoment moment) {
  if (std::exchange(map_moment_, moment) != moment) emit map_moment_changed();
}

void Selection::set_close_up(bool on) {
  if (std::exchange(close_up_, on) != on) emit close_up_changed();
}

}  // namespace slamscope
