#include "widgets/map/map_panel.h"

#include <QAction>
#include <QBoxLayout>

#include "widgets/map/map_view.h"
#include "widgets/style/icons.h"
#include "widgets/style/theme.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

constexpr const char* kTruth = "Truth";
constexpr const char* kPaths = "Paths";
constexpr const char* kCameras = "Camera";
constexpr const char* kGrid = "Grid";
constexpr const char* kOtherMaps = "Other runs' maps";

Path path_of(const ShownRun& run) {
  Path path;
  bool gap = true;
  for (const auto& frame : run.snapshot->frames) {
    const QVector3D place =
        frame->pose ? to_qt(run.truth_from_run * frame->pose->world_from_body.translation)
                    : QVector3D();
    const bool known = frame->pose && is_drawable(place);
    if (known) path.push_back({frame->time, place, gap});
    gap = !known;
  }
  return thinned(path);
}

}  // namespace

MapPanel::MapPanel(Workspace& workspace)
    : Card("Map"), workspace_(&workspace), view_(new MapView), legend_(new Legend) {
  body()->addWidget(view_, 1);
  add_padded(legend_);
  add_tools();
  legend_->on_switched = [this] { show_frame(); };
  view_->on_resized = [this] { steer(); };
  view_->on_double_clicked = [this] { fit(); };
  view_->on_moved = [this](MapView::Gesture gesture) {
    fitted_ = false;
    top_view_->setChecked(view_->camera().top_view());
    if (gesture == MapView::Gesture::pan) follow_->setChecked(false);
    steer();
  };
  view_->on_clicked = [this](QPointF pointer) {
    const Landmark* landmark = landmark_at(pointer);
    workspace_->selection().set_feature(landmark != nullptr ? std::optional(landmark->id)
                                                            : std::nullopt);
  };
  view_->describe = [this](QPointF pointer) {
    const Landmark* landmark = landmark_at(pointer);
    return landmark != nullptr ? describe_landmark(*landmark, unit()) : QString();
  };

  connect(workspace_, &Workspace::opened, this, &MapPanel::read_truth);
  connect(workspace_, &Workspace::runs_changed, this, &MapPanel::read_runs);
  connect(&workspace.selection(), &Selection::frame_changed, this, &MapPanel::show_frame);
  connect(&workspace.selection(), &Selection::feature_changed, this, &MapPanel::show_frame);
  connect(workspace_, &Workspace::data_arrived, this, [this] {
    if (!complete_) show_frame();
  });
  workspace.keep_in_view({[this](ViewSettings& view) { save(view); },
                          [this](const ViewSettings& view) { restore(view); }});
}

void MapPanel::save(ViewSettings& view) const {
  view["map.camera"] = numbers_text(view_->camera().numbers());
  view["map.steering"] = fitted_ ? "fit" : (follow_->isChecked() ? "follow" : "free");
}

void MapPanel::restore(const ViewSettings& view) {
  const auto numbers = numbers_of(view, "map.camera", OrbitCamera::kNumbers);
  if (!numbers) return;
  OrbitCamera camera;
  camera.set_numbers(*numbers);
  view_->set_camera(camera);
  top_view_->setChecked(camera.top_view());
  const std::string steering = text_of(view, "map.steering");
  fitted_ = steering == "fit";
  follow_->setChecked(steering == "follow");
  steer();
}

void MapPanel::add_tools() {
  follow_ = add_tool(icon(Icon::follow), "Follow the vehicle", Qt::Key_F);
  follow_->setCheckable(true);
  connect(follow_, &QAction::triggered, this, [this] {
    fitted_ = false;
    steer();
  });
  top_view_ = add_tool(icon(Icon::top_view), "Top view", Qt::Key_T);
  top_view_->setCheckable(true);
  connect(top_view_, &QAction::triggered, this, [this](bool on) {
    OrbitCamera camera = view_->camera();
    camera.set_top_view(on);
    view_->set_camera(camera);
    steer();
  });
  connect(add_tool(icon(Icon::fit), "Fit the map", Qt::Key_M), &QAction::triggered, this,
          &MapPanel::fit);
}

void MapPanel::read_truth() {
  const std::vector<Nanoseconds>& times = workspace_->dataset().recording->frame_times();
  Path path;
  for (const auto& [time, pose] : workspace_->dataset().truth.trajectory) {
    if (time < times.front() || time > times.back()) continue;
    path.push_back({time, to_qt(pose.translation)});
  }
  truth_ = thinned(path);
  fitted_ = true;
  follow_->setChecked(false);
}

void MapPanel::read_runs() {
  paths_.clear();
  extent_.clear();
  for (const Waypoint& point : truth_) extent_.push_back(point.place);
  for (const ShownRun* run : workspace_->visible_runs()) {
    const Path& path = paths_[run->id()] = path_of(*run);
    // The truth is the better guide: it neither grows nor runs away.
    if (!truth_.empty() || run != workspace_->current_run()) continue;
    for (const Waypoint& point : path) extent_.push_back(point.place);
  }
  size_ = 1;
  floor_ = extent_.empty() ? 0 : extent_.front().z();
  for (const QVector3D& point : extent_) {
    size_ = std::max(size_, point.distanceToPoint(extent_.front()));
    floor_ = std::min(floor_, point.z());
  }
  set_note(truth_.empty() ? "in each run's own frame" : "aligned to the truth");
  show_frame();
}

void MapPanel::add_vehicle(Mesh& lines, const Se3& world_from_body, const QColor& color) const {
  if (!legend_->is_on(kCameras) || !is_drawable(to_qt(world_from_body.translation))) return;
  const Rig& rig = workspace_->dataset().recording->rig();
  const double length = std::min(0.07 * size_, 0.04 * view_->camera().distance());
  for (const MountedCamera& camera : rig.cameras)
    add_frustum(lines, camera, world_from_body, length, color);
  if (rig.cameras.empty()) add_axes(lines, world_from_body, length);
}

void MapPanel::show_frame() {
  if (!workspace_->is_open()) return;
  const int frame = workspace_->selection().frame();
  const Dataset& dataset = workspace_->dataset();
  const Nanoseconds now = dataset.recording->frame_times().at(static_cast<std::size_t>(frame));

  Mesh truth;
  if (legend_->is_on(kTruth)) {
    add_path(truth, truth_, now, faded(theme().text, 0.75), 1.3F);
    if (const auto pose = pose_at(dataset.truth.trajectory, now))
      add_vehicle(truth, *pose, faded(theme().text, 0.45));
  }
  if (legend_->is_on(kGrid)) add_axes(truth, {}, 0.07 * size_);

  Mesh lines;
  LandmarkMeshes meshes;
  landmarks_.clear();
  vehicle_.reset();
  complete_ = true;
  for (const ShownRun* run : workspace_->visible_runs()) {
    const bool current = run == workspace_->current_run();
    if (legend_->is_on(kPaths))
      add_path(lines, paths_[run->id()], now, run->color(), current ? 2.4F : 1.7F);
    const FrameDigest* digest = run->snapshot->digest(frame);
    if (digest == nullptr || run->ghost) continue;
    const Sim3& shown_from_run = run->truth_from_run;
    if (digest->pose) {
      const Se3 pose = shown_from_run.move_pose(digest->pose->world_from_body);
      add_vehicle(lines, pose, run->color());
      if (current && is_drawable(to_qt(pose.translation))) vehicle_ = to_qt(pose.translation);
    }
    if (!current && !legend_->is_on(kOtherMaps)) continue;
    const auto report = workspace_->engine().report(run->id(), frame);
    complete_ = complete_ && report;
    if (!report) continue;
    std::vector<Landmark> landmarks = placed(report->map.all(), shown_from_run);
    add_landmarks(meshes, landmarks, run->color(), *legend_, 0.25F * size_);
    if (current) landmarks_ = std::move(landmarks);
  }
  for (const Landmark& landmark : landmarks_) {
    if (landmark.id == workspace_->selection().feature()) add_selected_landmark(meshes, landmark);
  }

  view_->set_mesh(MapLayer::truth, truth);
  view_->set_mesh(MapLayer::ellipsoids, meshes.ellipsoids);
  view_->set_mesh(MapLayer::landmarks, meshes.points);
  view_->set_mesh(MapLayer::paths, lines);
  view_->set_mesh(MapLayer::markers, meshes.markers);
  view_->set_grid(legend_->is_on(kGrid), floor_, unit());
  show_legend();
  steer();
}

void MapPanel::show_legend() {
  const ShownRun* current = workspace_->current_run();
  const QColor color = current != nullptr ? current->color() : theme().muted;
  std::vector<LegendEntry> entries{
      {kPaths, Glyph::line, color, {}, "Each run in its own colour; faint after the cursor."}};
  if (!truth_.empty())
    entries.push_back({kTruth, Glyph::line, theme().text, {}, "The true path and camera."});
  entries.push_back({kCameras,
                     Glyph::frustum,
                     color,
                     {},
                     "The pose at the cursor. The peak is the image's top."});
  std::ranges::move(landmark_legend(landmarks_, color), std::back_inserter(entries));
  entries.push_back({kGrid,
                     Glyph::grid,
                     theme().muted,
                     {},
                     "A level grid under the path, and the world's origin."});
  if (std::ranges::count(workspace_->runs(), false, &ShownRun::ghost) > 1) {
    entries.push_back(
        {kOtherMaps, Glyph::dot, theme().muted, {}, "Their landmarks, in their colours.", false});
  }
  legend_->set_entries(entries);
}

void MapPanel::fit() {
  fitted_ = true;
  follow_->setChecked(false);
  steer();
}

void MapPanel::steer() {
  OrbitCamera camera = view_->camera();
  if (fitted_) camera.fit(extent_, view_->size());
  if (follow_->isChecked() && vehicle_) camera.look_at(*vehicle_);
  view_->set_camera(camera);
}

const Landmark* MapPanel::landmark_at(QPointF pointer) const {
  const Landmark* nearest = nullptr;
  double reach = 9;
  for (const Landmark& landmark : landmarks_) {
    const auto at = view_->project(to_qt(landmark.position.cast<double>()));
    if (!at || QLineF(*at, pointer).length() >= reach || !is_switched_on(landmark, *legend_))
      continue;
    reach = QLineF(*at, pointer).length();
    nearest = &landmark;
  }
  return nearest;
}

QString MapPanel::unit() const {
  const ShownRun* run = workspace_->current_run();
  return truth_.empty() && run != nullptr && !run->snapshot->metric() ? "units" : "m";
}

}  // namespace slamscope
