#include "widgets/lessons/lesson_player.h"

#include "widgets/map/orbit_camera.h"
#include "widgets/window/document.h"
#include "widgets/workspace/player.h"

namespace slamscope {

LessonPlayer::LessonPlayer(Workspace& workspace, Player& player, Document& document,
                           QObject* parent)
    : QObject(parent), workspace_(&workspace), player_(&player), document_(&document) {}

void LessonPlayer::start(std::shared_ptr<const Lesson> lesson, int step) {
  lesson_ = std::move(lesson);
  first_sizes_.clear();
  for (const LessonStep& each : lesson_->steps) {
    keep_first_sizes(each.scene);
    if (each.exercise && each.exercise->solved) keep_first_sizes(*each.exercise->solved);
  }
  go_to(step);
}

// The layout is the student's, unless the lesson has a say in it.
void LessonPlayer::keep_first_sizes(const LessonScene& scene) {
  for (const auto& [key, value] : scene.session.view) {
    if (key.ends_with(".sizes"))
      first_sizes_.emplace(key, text_of(workspace_->session().view, key));
  }
}

void LessonPlayer::close() {
  if (!std::exchange(lesson_, nullptr)) return;
  emit changed();
  Session session = workspace_->session();
  for (const auto& [key, sizes] : first_sizes_) session.view[key] = sizes;
  workspace_->show(session);
}

void LessonPlayer::go_to(int step) {
  if (!lesson_ || step < 0 || step >= step_count()) return;
  index_ = step;
  solved_ = false;
  show_scene();
  forget_ghosts();
  emit changed();
}

bool LessonPlayer::can_solve() const {
  const auto& exercise = step().exercise;
  return !solved_ && exercise && (exercise->solved || !exercise->answer.empty());
}

void LessonPlayer::solve() {
  if (!lesson_ || !can_solve()) return;
  solved_ = true;
  if (step().exercise->solved) show_scene();
  emit changed();
}

const LessonScene& LessonPlayer::scene() const {
  return solved_ && step().exercise->solved ? *step().exercise->solved : step().scene;
}

void LessonPlayer::show_scene() {
  Session session = scene().session;
  if (!session.view.contains("map.camera")) session.view.emplace("map.steering", "fit");
  // Panels leave these as they are where a view does not name them.
  session.view.insert({{"speed", "1"},
                       {"plots.tab", "Errors"},
                       {"inspector.tab", "Feature"},
                       {"map.camera", numbers_text(OrbitCamera().numbers())}});
  session.view.insert(first_sizes_.begin(), first_sizes_.end());
  const RunStates before = workspace_->states();
  const bool students_own = document_->modified();

  player_->control([](PlaybackController& playback) {
    playback.pause();
    playback.set_loop(std::nullopt);
  });
  Selection& selection = workspace_->selection();
  selection.set_feature(std::nullopt);
  selection.set_loop(std::nullopt);
  selection.set_particle(nullptr);
  workspace_->show(session);
  selection.set_feature(scene().feature);
  if (scene().play) player_->control(&PlaybackController::play);

  // Without a file, so that saving never puts a plain session over the lesson.
  document_->belongs_in({}, true);
  if (students_own && before != workspace_->states()) emit workspace_->edited(before);
}

void LessonPlayer::forget_ghosts() {
  std::vector<RunId> ghosts;
  for (const ShownRun& run : workspace_->runs()) {
    if (run.ghost) ghosts.push_back(run.id());
  }
  for (const RunId ghost : ghosts) workspace_->remove_run(ghost);
}

}  // namespace slamscope
