#include "widgets/workspace/workspace.h"

#include <QElapsedTimer>

#include "core/model/input_error.h"

namespace slamscope {
namespace {

bool same_progress(const RunSnapshot& a, const RunSnapshot& b) {
  return a.id == b.id && a.revision == b.revision && a.frames.size() == b.frames.size() &&
         a.finished() == b.finished() && a.spec->name == b.spec->name;
}

}  // namespace

Workspace::Workspace() {
  refresh_timer_.setSingleShot(true);
  connect(&refresh_timer_, &QTimer::timeout, this, [this] {
    QElapsedTimer clock;
    clock.start();
    refresh();
    // However long the runs grow, scoring them takes only a small share of this thread.
    refresh_timer_.setInterval(std::max(100, 8 * static_cast<int>(clock.elapsed())));
  });
  connect(&selection_, &Selection::run_changed, this, &Workspace::runs_changed);
  connect(&selection_, &Selection::frame_changed, this,
          [this] { engine_->set_cursor(selection_.frame()); });
}

Workspace::~Workspace() = default;

void Workspace::open(const Session& session, std::shared_ptr<const Dataset> dataset) {
  const auto post_news = [this] {
    if (news_posted_.exchange(true)) return;
    QMetaObject::invokeMethod(this, &Workspace::take_news, Qt::QueuedConnection);
  };
  for (const RunSpec& spec : session.runs) check_run(spec, *dataset);
  selection_.reset(dataset->recording->frame_count());
  engine_ = std::make_unique<Engine>(std::move(dataset), EngineOptions{.on_change = post_news});
  input_ = session.input;
  runs_.clear();
  slots_.clear();
  for (int slot = 0; const RunSpec& spec : session.runs) slots_[engine_->add_run(spec)] = slot++;
  emit opened();
  refresh();
  if (runs_.empty()) emit runs_changed();
  selection_.set_frame(session.frame);
}

Session Workspace::session() const {
  Session session{.input = input_, .frame = selection_.frame()};
  for (const auto& [slot, spec] : specs()) session.runs.push_back(spec);
  return session;
}

double Workspace::seconds_at(Nanoseconds time) const {
  return to_seconds(time - dataset().recording->frame_times().front());
}

double Workspace::seconds_at_frame(int frame) const {
  return seconds_at(dataset().recording->frame_times().at(static_cast<std::size_t>(frame)));
}

const ShownRun* Workspace::find_run(RunId run) const {
  const auto found = std::ranges::find(runs_, run, &ShownRun::id);
  return found == runs_.end() ? nullptr : &*found;
}

const ShownRun* Workspace::current_run() const {
  return selection_.run() ? find_run(*selection_.run()) : nullptr;
}

std::vector<const ShownRun*> Workspace::visible_runs() const {
  std::vector<const ShownRun*> visible;
  for (const ShownRun& run : runs_) {
    if (run.visible) visible.push_back(&run);
  }
  std::ranges::sort(visible, {}, [&](const ShownRun* run) {
    return std::tuple(!run->ghost, run->id() == selection_.run(), run->slot);
  });
  return visible;
}

void Workspace::edit(const std::function<void()>& change, bool announced) {
  const Specs before = specs();
  try {
    change();
  } catch (const InputError& error) {
    emit runs_changed();  // The controls go back to the values in force.
    emit refused(error.what());
    return;
  }
  refresh();
  if (announced && specs() != before) emit edited(before);
}

void Workspace::add_run(RunSpec spec) {
  const Specs others = specs();
  int slot = 0;
  while (others.contains(slot)) ++slot;
  const std::string stem = spec.name;
  const auto namesake = [&](const auto& other) { return other.second.name == spec.name; };
  for (int number = 2; std::ranges::any_of(others, namesake); ++number) {
    spec.name = stem + " " + std::to_string(number);
  }
  edit([&] {
    const RunId run = engine_->add_run(spec);
    slots_[run] = slot;
    refresh();
    selection_.set_run(run);
  });
}

void Workspace::change_run(RunId run, const RunSpec& spec, Ghost ghost) {
  edit([&] { engine_->change_run(run, spec, ghost); }, ghost == Ghost::replace);
}

void Workspace::remove_run(RunId run) {
  edit([&] { engine_->remove_run(run); });
}

void Workspace::set_visible(RunId run, bool visible) {
  for (ShownRun& shown : runs_) {
    if (shown.id() == run) shown.visible = visible;
  }
  emit runs_changed();
}

Workspace::Specs Workspace::specs() const {
  Specs specs;
  for (const ShownRun& run : runs_) {
    if (!run.ghost) specs[run.slot] = *run.snapshot->spec;
  }
  return specs;
}

void Workspace::restore(const Specs& specs) {
  Specs missing = specs;
  for (const ShownRun& run : runs_) {
    if (run.ghost) continue;
    const auto wanted = missing.extract(run.slot);
    if (!wanted) {
      engine_->remove_run(run.id());
    } else if (wanted.mapped() != *run.snapshot->spec) {
      engine_->change_run(run.id(), wanted.mapped());
    }
  }
  for (const auto& [slot, spec] : missing) slots_[engine_->add_run(spec)] = slot;
  refresh();
}

void Workspace::take_news() {
  news_posted_ = false;
  if (!refresh_timer_.isActive()) refresh_timer_.start();
  emit data_arrived();
}

void Workspace::refresh() {
  std::vector<ShownRun> runs;
  bool changed = false;
  const auto list = [&](const std::shared_ptr<const RunSnapshot>& snapshot, int slot, bool ghost) {
    const ShownRun* earlier = find_run(snapshot->id);
    ShownRun run = earlier != nullptr ? *earlier : ShownRun{.slot = slot, .ghost = ghost};
    if (earlier == nullptr || !same_progress(*run.snapshot, *snapshot)) {
      run.update(snapshot, dataset());
      changed = true;
    }
    runs.push_back(std::move(run));
  };
  for (const auto& snapshot : engine_->runs()) {
    list(snapshot, slots_.at(snapshot->id), false);
    if (snapshot->ghost) list(snapshot->ghost, slots_.at(snapshot->id), true);
  }
  if (!changed && runs.size() == runs_.size()) return;
  runs_ = std::move(runs);
  if (current_run() == nullptr) {
    selection_.set_run(runs_.empty() ? std::nullopt : std::optional(runs_.front().id()));
  }
  emit runs_changed();
}

}  // namespace slamscope
