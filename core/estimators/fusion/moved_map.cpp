#include "core/estimators/fusion/moved_map.h"

#include <algorithm>

namespace slamscope {
namespace {

/// `near` is a place in the source's world that matters.
bool differs_noticeably(const Sim3& a, const Sim3& b, const Vec3& near) {
  constexpr double kShare = 0.005;
  constexpr double kMetres = 0.02;
  return std::abs(std::log(a.scale / b.scale)) > kShare ||
         (a.rotation * b.rotation.inverse()).log().norm() > kShare ||
         (a * near - b * near).norm() > kMetres;
}

}  // namespace

void MovedMap::show(const FrameReport& source, const std::optional<Sim3>& world_from_source,
                    FrameReport& report) {
  std::optional<Sim3>& shown = pieces_.back().world_from_source;
  const Vec3 camera = source.pose ? source.pose->world_from_body.translation : Vec3::Zero();
  const bool all =
      world_from_source && (!shown || differs_noticeably(*shown, *world_from_source, camera));
  if (all) shown = world_from_source;

  report.map = moved(source.map);
  if (const auto mapping = source.parts.find<MappingReport>()) {
    update(*mapping, all);
    report.parts.add(mapping_);
  }
  if (const auto dense = source.parts.find<DenseReport>()) {
    update(*dense, all);
    DenseReport part = *dense;
    part.clouds = clouds_;
    if (all) part.fresh_bytes += clouds_.size() * sizeof(DenseReport::Cloud);
    const auto scale = static_cast<float>(shown ? shown->scale : 1);
    for (DenseReport::Sample& sample : part.samples) {
      sample.inverse_depth /= scale;
      sample.sigma /= scale;
    }
    report.parts.add(std::move(part));
  }
}

LandmarkMap MovedMap::moved(const LandmarkMap& map) const {
  std::vector<Landmark> landmarks = map.all();
  const Sim3* transform = landmarks.empty() ? nullptr : largest_piece();
  if (transform == nullptr) return {};
  const Mat3f linear = (transform->scale * transform->rotation.matrix()).cast<float>();
  for (Landmark& landmark : landmarks) {
    landmark.position = (*transform * landmark.position.cast<double>()).cast<float>();
    landmark.covariance = linear * landmark.covariance * linear.transpose();
  }
  LandmarkMap result;
  result.store(std::move(landmarks));
  return result;
}

const MovedMap::Piece& MovedMap::piece_at(int frame) const {
  return *(std::ranges::upper_bound(pieces_, frame, {}, &Piece::first_frame) - 1);
}

const Sim3* MovedMap::largest_piece() const {
  std::vector<int> sizes;
  sizes.reserve(pieces_.size());
  for (const Piece& piece : pieces_) sizes.push_back(piece.world_from_source ? 1 : 0);
  for (const int id : mapping_.keyframes.ids())
    ++sizes[&piece_at(mapping_.keyframes[id].frame) - pieces_.data()];
  const auto& transform =
      pieces_[std::ranges::max_element(sizes) - sizes.begin()].world_from_source;
  return transform ? &*transform : nullptr;
}

Se3 MovedMap::body_of(const Sim3& world_from_source, const Se3& pose) const {
  return world_from_source.move_pose(pose) * Se3{{}, -lever_};
}

void MovedMap::move_keyframes(const SharedTable<KeyframeNode>& source, const std::vector<int>& ids,
                              SharedTable<KeyframeNode>& shown) const {
  for (const int id : ids) {
    const KeyframeNode* node = source.find(id);
    if (node == nullptr) {
      shown.erase(id);
    } else if (const auto& transform = piece_at(node->frame).world_from_source) {
      shown.set(id, {node->frame, body_of(*transform, node->world_from_body), node->links});
    }
  }
}

Optimisation MovedMap::moved(Optimisation record,
                             const SharedTable<KeyframeNode>& keyframes) const {
  const Sim3 usual = piece_at(record.frame).world_from_source.value_or(Sim3{});
  for (Optimisation::Iteration& iteration : record.iterations) {
    for (std::size_t i = 0; i < iteration.poses.size(); ++i) {
      const KeyframeNode* node = keyframes.find(record.keyframes[i]);
      const Sim3 transform =
          node != nullptr ? piece_at(node->frame).world_from_source.value_or(usual) : usual;
      iteration.poses[i] = body_of(transform, iteration.poses[i]);
    }
    for (Vec3f& position : iteration.positions)
      position = (usual * position.cast<double>()).cast<float>();
  }
  return record;
}

void MovedMap::update(const MappingReport& source, bool all) {
  const std::vector<int> changed = source.keyframes.changed_since(source_mapping_.keyframes);
  move_keyframes(source.keyframes, changed, mapping_.keyframes);
  if (all) move_keyframes(source.keyframes, source.keyframes.ids(), mapping_.keyframes);
  mapping_.candidates = source.candidates;
  mapping_.fresh_bytes =
      source.fresh_bytes + (all ? source.keyframes.size() : changed.size()) * sizeof(KeyframeNode);

  if (source.adjustment && (all || source.adjustment != source_mapping_.adjustment)) {
    mapping_.adjustment =
        std::make_shared<const Optimisation>(moved(*source.adjustment, source.keyframes));
    mapping_.fresh_bytes += mapping_.adjustment->bytes();
  }
  if (source.closure && (all || source.closure != source_mapping_.closure)) {
    const Closure& closure = *source.closure;
    const auto side = [&](const Closure::Side& own) {
      Closure::Side result{.map = moved(own.map)};
      move_keyframes(own.keyframes, own.keyframes.ids(), result.keyframes);
      mapping_.fresh_bytes += result.keyframes.size() * sizeof(KeyframeNode);
      return result;
    };
    mapping_.closure = std::make_shared<const Closure>(
        Closure{closure.candidate, closure.frame, side(closure.before), side(closure.after),
                moved(closure.pose_graph, source.keyframes)});
    mapping_.fresh_bytes += closure.pose_graph.bytes();
  }
  source_mapping_ = source;
}

void MovedMap::update(const DenseReport& source, bool all) {
  for (const int id :
       source.clouds.changed_since(all ? SharedTable<DenseReport::Cloud>{} : source_clouds_)) {
    const DenseReport::Cloud* cloud = source.clouds.find(id);
    const KeyframeNode* node = mapping_.keyframes.find(id);
    if (cloud == nullptr || node == nullptr) {
      clouds_.erase(id);
    } else {
      clouds_.set(
          id, {*piece_at(node->frame).world_from_source * cloud->world_from_camera, cloud->points});
    }
  }
  source_clouds_ = source.clouds;
}

}  // namespace slamscope
