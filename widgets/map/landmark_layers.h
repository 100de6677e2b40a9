#pragma once

#include "core/geometry/sim3.h"
#include "core/model/landmark_map.h"
#include "widgets/controls/legend.h"
#include "widgets/map/map_layers.h"

namespace slamscope {

inline constexpr const char* kEllipsoidsSwitch = "Ellipsoids";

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
