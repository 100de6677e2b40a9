#pragma once

#include "core/geometry/sim3.h"
#include "core/model/landmark_map.h"
#include "core/model/rig.h"
#include "core/model/time.h"
#include "widgets/controls/legend.h"
#include "widgets/map/mesh.h"

namespace slamscope {

inline constexpr const char* kEllipsoidsSwitch = "Ellipsoids";

inline QVector3D to_qt(const Vec3& point) {
  return {static_cast<float>(point.x()), static_cast<float>(point.y()),
          static_cast<float>(point.z())};
}

/// False for what a diverged run leaves behind, which no view could be fitted to.
bool is_drawable(QVector3D point);

/// A position on a path. There is no line to it after a gap.
struct Waypoint {
  Nanoseconds time = 0;
  QVector3D place;
  bool after_gap = false;
};

using Path = std::vector<Waypoint>;

/// Leaves out waypoints evenly, so that a long path costs no more to draw than a short one.
Path thinned(const Path& path);

/// The same path with gaps, in dashes of about this length.
Path dashed(const Path& path, float dash);

/// What comes after `now` is drawn faintly.
void add_path(Mesh& lines, const Path& path, Nanoseconds now, const QColor& color, float width);
void add_frustum(Mesh& lines, const MountedCamera& camera, const Se3& world_from_body, double depth,
                 const QColor& color);
/// Lighter, for when there are hundreds.
void add_small_frustum(Mesh& lines, const MountedCamera& camera, const Se3& world_from_body,
                       double depth, const QColor& color);
void add_axes(Mesh& lines, const Se3& world_from_frame, double length);

/// Moves positions and covariances into the world that is shown.
std::vector<Landmark> placed(std::vector<Landmark> landmarks, const Sim3& shown_from_run);

/// Of a landmark's ellipsoid, longest last. Empty if its covariance cannot be drawn.
std::optional<std::array<QVector3D, 3>> semi_axes(const Landmark& landmark);

struct LandmarkMeshes {
  Mesh points;
  Mesh ellipsoids;
  Mesh outlines;
  Mesh markers;
};

/// Lists the kinds that there are, and for a plain filter its usual ones even while it has none.
std::vector<LegendEntry> landmark_legend(const std::vector<Landmark>& landmarks,
                                         const QColor& color, bool plain_filter);
bool is_switched_on(const Landmark& landmark, const Legend& switches);
/// Ellipsoids longer than `longest` are drawn ever fainter, so that they do not bury the rest.
void add_landmarks(LandmarkMeshes& meshes, const std::vector<Landmark>& landmarks,
                   const QColor& color, const Legend& switches, float longest);
/// `earlier` holds it as it was in the frames before, oldest first. Those are drawn ever fainter.
void add_selected_landmark(LandmarkMeshes& meshes, const Landmark& landmark,
                           const std::vector<Landmark>& earlier);
QString describe_landmark(const Landmark& landmark, const QString& unit);

}  // namespace slamscope
