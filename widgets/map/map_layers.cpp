#include "widgets/map/map_layers.h"

#include "widgets/style/text.h"
#include "widgets/style/theme.h"
#include "widgets/style/uncertainty.h"

namespace slamscope {
namespace {

constexpr float kEllipsoidSigma = 3;

struct StatusLook {
  const char* label;
  Glyph glyph;
  PointShape shape;
  float diameter;
  const char* help;
};

/// In the order of LandmarkStatus.
constexpr std::array<StatusLook, 3> kStatuses{{
    {"Active", Glyph::dot, PointShape::disc, 4.5F, "Landmarks that are being estimated."},
    {"Dormant", Glyph::ring, PointShape::ring, 6, "Set aside until they are seen again."},
    {"Settled", Glyph::dot, PointShape::disc, 2.6F, "No longer estimated: their last positions."},
}};

const StatusLook& look_of(const Landmark& landmark) {
  return kStatuses.at(static_cast<std::size_t>(landmark.status));
}

QColor color_of(const StatusLook& look, const QColor& run) {
  return &look == &kStatuses.back() ? faded(theme().muted, 0.85) : run;
}

QVector3D vector_of(const Vec3f& point) { return {point.x(), point.y(), point.z()}; }

/// Right-handed, so that the faces that are culled are the far ones.
std::optional<std::array<QVector3D, 3>> semi_axes(const Landmark& landmark) {
  const auto axes = principal_axes(landmark.covariance);
  if (!axes) return std::nullopt;
  const auto& [a, b, c] = *axes;
  const float scale = a.cross(b).dot(c) < 0 ? -kEllipsoidSigma : kEllipsoidSigma;
  return std::array{vector_of(a) * scale, vector_of(b) * scale, vector_of(c) * scale};
}

}  // namespace

bool is_drawable(QVector3D point) { return point.lengthSquared() < 1e16F; }

Path thinned(const Path& path) {
  constexpr std::size_t kMostWaypoints = 1500;
  const std::size_t stride = 1 + path.size() / kMostWaypoints;
  Path kept;
  for (std::size_t i = 0; i < path.size(); ++i) {
    const bool at_an_end = path[i].after_gap || i + 1 == path.size() || path[i + 1].after_gap;
    if (i % stride == 0 || at_an_end) kept.push_back(path[i]);
  }
  return kept;
}

void add_path(Mesh& lines, const Path& path, Nanoseconds now, const QColor& color, float width) {
  for (std::size_t i = 1; i < path.size(); ++i) {
    if (path[i].after_gap) continue;
    const bool past = path[i].time <= now;
    add_line(lines, path[i - 1].place, path[i].place, past ? color : faded(color, 0.4),
             past ? width : 1.2F);
  }
}

void add_frustum(Mesh& lines, const MountedCamera& camera, const Se3& world_from_body, double depth,
                 const QColor& color) {
  const Se3 world_from_camera = world_from_body * camera.body_from_camera;
  const Camera& lens = camera.intrinsics;
  const auto corner = [&](double x, double y) {
    return to_qt(world_from_camera *
                 Vec3(depth * Vec3(x * lens.width / 2 / lens.focal_length.x(),
                                   y * lens.height / 2 / lens.focal_length.y(), 1)));
  };
  const std::array corners{corner(-1, -1), corner(1, -1), corner(1, 1), corner(-1, 1)};
  for (std::size_t i = 0; i < corners.size(); ++i) {
    add_line(lines, to_qt(world_from_camera.translation), corners[i], color, 1.3F);
    add_line(lines, corners[i], corners[(i + 1) % corners.size()], color, 1.6F);
  }
  // A peak marks the top of the image.
  for (const double side : {-0.4, 0.4})
    add_line(lines, corner(side, -1), corner(0, -1.45), color, 1.3F);
}

void add_axes(Mesh& lines, const Se3& world_from_frame, double length) {
  for (int axis = 0; axis < 3; ++axis) {
    add_line(lines, to_qt(world_from_frame.translation),
             to_qt(world_from_frame * Vec3(length * Vec3::Unit(axis))),
             theme().axes.at(static_cast<std::size_t>(axis)), 1.6F);
  }
}

std::vector<Landmark> placed(std::vector<Landmark> landmarks, const Sim3& shown_from_run) {
  const Mat3f linear = (shown_from_run.scale * shown_from_run.rotation.matrix()).cast<float>();
  const Vec3f shift = shown_from_run.translation.cast<float>();
  for (Landmark& landmark : landmarks) {
    landmark.position = linear * landmark.position + shift;
    landmark.covariance = linear * landmark.covariance * linear.transpose();
  }
  std::erase_if(landmarks, [](const Landmark& landmark) {
    return !is_drawable(vector_of(landmark.position));
  });
  return landmarks;
}

std::vector<LegendEntry> landmark_legend(const std::vector<Landmark>& landmarks,
                                         const QColor& color) {
  std::vector<LegendEntry> entries;
  for (const StatusLook& look : kStatuses) {
    const auto count = std::ranges::count_if(
        landmarks, [&](const Landmark& one) { return &look_of(one) == &look; });
    if (count == 0 && look.shape == PointShape::ring) continue;
    entries.push_back(
        {look.label, look.glyph, color_of(look, color), static_cast<int>(count), look.help});
  }
  entries.push_back(
      {kEllipsoidsSwitch,
       Glyph::ellipse,
       color,
       {},
       "The uncertainty of active landmarks at 3 σ; the largest are the faintest. A cross "
       "marks a covariance that is zero, not finite or indefinite."});
  return entries;
}

bool is_switched_on(const Landmark& landmark, const Legend& switches) {
  return switches.is_on(look_of(landmark).label);
}

void add_landmarks(LandmarkMeshes& meshes, const std::vector<Landmark>& landmarks,
                   const QColor& color, const Legend& switches, float longest) {
  constexpr std::size_t kMostAtRest = 20'000;
  const auto stride = static_cast<FeatureId>(1 + landmarks.size() / kMostAtRest);
  const bool with_ellipsoids = switches.is_on(kEllipsoidsSwitch);
  std::array<bool, kStatuses.size()> on{};
  for (std::size_t i = 0; i < on.size(); ++i) on[i] = switches.is_on(kStatuses[i].label);

  for (const Landmark& landmark : landmarks) {
    const bool active = landmark.status == LandmarkStatus::active;
    if (!on.at(static_cast<std::size_t>(landmark.status)) || (!active && landmark.id % stride != 0))
      continue;
    const StatusLook& look = look_of(landmark);
    const QVector3D place = vector_of(landmark.position);
    add_point(meshes.points, place, color_of(look, color), look.diameter, look.shape);
    if (!active || !with_ellipsoids) continue;
    if (const auto axes = semi_axes(landmark)) {
      const double opacity = 0.65 * std::min(1.0F, longest / axes->back().length());
      if (opacity > 0.02) add_ellipsoid(meshes.ellipsoids, place, *axes, faded(color, opacity));
    } else {
      add_point(meshes.markers, place, theme().highlight, 11, PointShape::cross);
    }
  }
}

void add_selected_landmark(LandmarkMeshes& meshes, const Landmark& landmark) {
  const QVector3D place = vector_of(landmark.position);
  add_point(meshes.markers, place, theme().highlight, 18, PointShape::ring);
  add_point(meshes.markers, place, theme().highlight, 6);
  if (const auto axes = semi_axes(landmark)) {
    add_ellipsoid(meshes.ellipsoids, place, *axes, faded(theme().highlight, 0.7));
  }
}

QString describe_landmark(const Landmark& landmark, const QString& unit) {
  const auto listed = [&](const Vec3f& values) {
    return rounded(values.x()) + ", " + rounded(values.y()) + ", " + rounded(values.z()) + " " +
           unit;
  };
  const auto axes = principal_axes(landmark.covariance);
  return tooltip(
      QString("Landmark %1: %2").arg(landmark.id).arg(QString(look_of(landmark).label).toLower()),
      "Position: " + listed(landmark.position) + "\n" +
          (axes ? "σ along its axes: " +
                      listed({(*axes)[2].norm(), (*axes)[1].norm(), (*axes)[0].norm()})
                : "The covariance is zero, not finite or indefinite"));
}

}  // namespace slamscope
