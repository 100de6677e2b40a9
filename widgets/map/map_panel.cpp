#include "widgets/map/map_panel.h"

#include <QAction>
#include <QBoxLayout>

#include "widgets/map/map_scene.h"
#include "widgets/style/icons.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {

MapPanel::MapPanel(Workspace& workspace)
    : Card("Map"),
      workspace_(&workspace),
      view_(new MapView),
      legend_(new Legend),
      scene_(std::make_unique<MapScene>(workspace, *view_, *legend_)) {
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
    const Landmark* landmark = scene_->landmark_at(pointer);
    workspace_->selection().set_feature(landmark != nullptr ? std::optional(landmark->id)
                                                            : std::nullopt);
  };
  view_->describe = [this](QPointF pointer) { return scene_->describe(pointer); };
  follow_workspace();
}

MapPanel::~MapPanel() = default;

void MapPanel::follow_workspace() {
  connect(workspace_, &Workspace::opened, this, [this] {
    scene_->read_truth();
    set_note(scene_->has_truth() ? "aligned to the truth" : "in each run's own frame");
    fitted_ = true;
    follow_->setChecked(false);
  });
  connect(workspace_, &Workspace::runs_changed, this, [this] {
    scene_->read_runs();
    show_frame();
  });
  const Selection* selection = &workspace_->selection();
  connect(selection, &Selection::feature_changed, this, [this] {
    scene_->read_feature();
    show_frame();
  });
  for (const auto signal :
       {&Selection::frame_changed, &Selection::loop_changed, &Selection::map_moment_changed}) {
    connect(selection, signal, this, &MapPanel::show_frame);
  }
  connect(workspace_, &Workspace::data_arrived, this, [this] {
    if (!scene_->complete()) show_frame();
  });
  workspace_->keep_in_view({[this](ViewSettings& view) { save(view); },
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

void MapPanel::show_frame() {
  if (!workspace_->is_open()) return;
  // Marks are sized by the viewer's distance, and the viewer may follow what is drawn.
  steer();
  scene_->draw();
  steer();
}

void MapPanel::fit() {
  fitted_ = true;
  follow_->setChecked(false);
  steer();
}

void MapPanel::steer() {
  OrbitCamera camera = view_->camera();
  if (fitted_) camera.fit(scene_->extent(), view_->size());
  if (follow_->isChecked() && scene_->vehicle()) camera.look_at(*scene_->vehicle());
  view_->set_camera(camera);
}

}  // namespace slamscope
