#pragma once

#include <optional>

#include "core/model/dense_report.h"
#include "core/model/frame_report.h"
#include "core/model/mapping_report.h"

namespace slamscope {

/// A source's keyframes, clouds and optimisations as they lie in the filter's world. They are moved
/// again only when they have changed, or the source's world has noticeably.
class MovedMap {
 public:
  /// `lever` is the camera's position in the body.
  explicit MovedMap(const Vec3& lever) : lever_(lever) {}

  /// The keyframes from this frame on are in another world. The earlier ones stay where they are.
  void begin_piece(int frame) { pieces_.push_back({frame}); }
  /// Adds the parts and the map of `source` to `report`. A piece is left out until its world is
  /// known.
  void show(const FrameReport& source, const std::optional<Sim3>& world_from_source,
            FrameReport& report);
  /// Landmarks do not say which piece they are of, so all move as the largest does.
  LandmarkMap moved(const LandmarkMap& map) const;

 private:
  struct Piece {
    int first_frame = 0;
    std::optional<Sim3> world_from_source;
  };

  const Piece& piece_at(int frame) const;
  /// Null until a world is known.
  const Sim3* largest_piece() const;
  Se3 body_of(const Sim3& world_from_source, const Se3& pose) const;
  /// Brings these entries of `shown` up to `source`.
  void move_keyframes(const SharedTable<KeyframeNode>& source, const std::vector<int>& ids,
                      SharedTable<KeyframeNode>& shown) const;
  Optimisation moved(Optimisation record, const SharedTable<KeyframeNode>& keyframes) const;
  void update(const MappingReport& source, bool all);
  void update(const DenseReport& source, bool all);

  Vec3 lever_;
  std::vector<Piece> pieces_{Piece{}};
  MappingReport source_mapping_;
  MappingReport mapping_;
  SharedTable<DenseReport::Cloud> source_clouds_;
  SharedTable<DenseReport::Cloud> clouds_;
};

}  // namespace slamscope
