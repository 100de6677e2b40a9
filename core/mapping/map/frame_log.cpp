#include "core/mapping/map/frame_log.h"

#include <algorithm>
#include <map>

#include "core/mapping/map/linking.h"
#include "core/mapping/optimisation/pose_fit.h"

namespace slamscope {
namespace {

Se3 refitted(const GlobalMap& map, const FrameLog::Entry& entry, const Se3& guess) {
  constexpr int kHypotheses = 10;
  const Keyframe* keyframe = map.keyframes().find(entry.keyframe);
  if (entry.tracks.empty() || keyframe == nullptr) return guess;
  const View view({.tracks = entry.tracks}, map.cameras()[0].intrinsics,
                  keyframe->view->pixel_sigma());
  Random random(0);
  const auto fit = fit_pose(map, view, links_by_track(map, {&entry.keyframe, 1}, view), guess,
                            kHypotheses, random);
  return fit ? fit->world_from_body : guess;
}

}  // namespace

void FrameLog::revise(const GlobalMap& map, Trajectory& reported) const {
  // A keyframe's own frame is logged twice: as the end of one stretch, and the start of the next.
  std::map<Nanoseconds, Se3> revised;
  for (int first = 0, end = 0; first < entries_.end(); first = end) {
    const int keyframe = entries_[first].keyframe;
    while (end < entries_.end() && entries_[end].keyframe == keyframe) ++end;
    const Entry& last = entries_[end - 1];
    const bool meets_next =
        end < entries_.end() && entries_[end].time == last.time && last.time > entries_[first].time;
    const Se3 start = map.pose_of(keyframe);
    const Se3 arrival = start * last.keyframe_from_body;
    const Se3 goal = meets_next ? map.pose_of(entries_[end].keyframe) : arrival;
    const Vec3 turn = (goal.rotation * arrival.rotation.inverse()).log();

    // The gap is shared out by the way gone, so a vehicle that waits is not moved meanwhile.
    std::vector<double> ways{0};
    for (int i = first + 1; i < end; ++i) {
      ways.push_back(ways.back() + 1e-9 +
                     (entries_[i].keyframe_from_body.translation -
                      entries_[i - 1].keyframe_from_body.translation)
                         .norm());
    }
    for (int i = first; i < end; ++i) {
      const double share = meets_next ? ways[i - first] / ways.back() : 0;
      const Se3 pose = start * entries_[i].keyframe_from_body;
      revised[entries_[i].time] =
          refitted(map, entries_[i],
                   {So3::exp(share * turn) * pose.rotation,
                    pose.translation + share * (goal.translation - arrival.translation)});
    }
  }
  for (StampedPose& pose : reported) {
    if (const auto found = revised.find(pose.time); found != revised.end())
      pose.world_from_body = found->second;
  }
}

}  // namespace slamscope
