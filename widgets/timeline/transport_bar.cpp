#include "widgets/timeline/transport_bar.h"

#include <QBoxLayout>
#include <QLabel>
#include <QMenu>
#include <QToolButton>

#include "widgets/runs/fault_dialog.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/timeline/timeline_view.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

constexpr std::array kSpeeds{0.1, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0};

QString speed_text(double speed) { return rounded(speed) + "×"; }

/// Wide enough for any number as long as `longest`, so that the timeline keeps its length.
void reserve_width(QLabel* label, QString longest) {
  for (QChar& letter : longest) {
    if (letter.isDigit()) letter = '4';
  }
  label->setFixedWidth(label->fontMetrics().horizontalAdvance(longest) + 12);
}

QString frame_text(int frame, int last) { return QString("frame %1 / %2").arg(frame).arg(last); }

}  // namespace

TransportBar::TransportBar(Workspace& workspace, Player& player)
    : Card({}),
      workspace_(&workspace),
      player_(&player),
      timeline_(new TimelineView),
      frame_(make_label({})),
      time_(make_label({}, "muted")) {
  setSizePolicy(QSizePolicy::Preferred, QSizePolicy::Fixed);
  body()->setContentsMargins(0, 1, 0, 1);
  heading()->setContentsMargins(6, 0, 12, 0);
  add_stepping();
  heading()->addSpacing(6);
  add_speeds();
  add_looping();
  heading()->addWidget(timeline_, 1);
  for (QLabel* label : {frame_, time_}) {
    label->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    heading()->addWidget(label);
  }

  timeline_->on_seek = [this](int frame) { workspace_->selection().set_frame(frame); };
  timeline_->on_loop = [this](std::optional<FrameRange> loop) {
    player_->control([&](PlaybackController& playback) { playback.set_loop(loop); });
  };
  connect_editing();
  const auto reserve_widths = [this] {
    if (!workspace_->is_open()) return;
    const int last = workspace_->dataset().recording->frame_count() - 1;
    reserve_width(frame_, frame_text(last, last));
    reserve_width(time_, fixed(workspace_->seconds_at_frame(last), 2) + " s");
  };
  follow_scale(this, reserve_widths);
  connect(workspace_, &Workspace::opened, this, [=, this] {
    reserve_widths();
    last_loop_.reset();
  });
  connect(workspace_, &Workspace::runs_changed, this,
          [this] { timeline_->set_content(timeline_content(*workspace_)); });
  connect(&workspace.selection(), &Selection::frame_changed, this, &TransportBar::show_state);
  connect(player_, &Player::changed, this, &TransportBar::show_state);
}

QAction* TransportBar::add_command(const QString& name, const QKeySequence& key,
                                   const Command& command) {
  QAction* action = addAction(name, key, this, [this, command] { player_->control(command); });
  action->setObjectName(name);
  action->setIconVisibleInMenu(false);
  return action;
}

void TransportBar::add_button(QAction* action, Icon shape) {
  action->setIcon(icon(shape));
  QToolButton* button = make_button(action);
  follow_scale(button, [button, side = action == play_ ? 30 : 26] {
    button->setFixedSize(scaled(side), scaled(side));
  });
  if (action == play_) button->setProperty("role", "primary");
  heading()->addWidget(button);
}

void TransportBar::add_separator() { addAction(QString())->setSeparator(true); }

void TransportBar::add_stepping() {
  const auto step = [&](const QString& name, const QKeySequence& key, int frames) {
    return add_command(name, key,
                       [frames](PlaybackController& playback) { playback.step(frames); });
  };
  play_ = add_command("Play or pause", Qt::Key_Space, &PlaybackController::toggle);
  QAction* back = step("Previous frame", Qt::Key_Left, -1);
  QAction* forward = step("Next frame", Qt::Key_Right, 1);
  step("Back ten frames", Qt::SHIFT | Qt::Key_Left, -10);
  step("Forward ten frames", Qt::SHIFT | Qt::Key_Right, 10);
  QAction* first =
      add_command("First frame", Qt::Key_Home, [](auto& playback) { playback.seek(0); });
  QAction* last = add_command("Last frame", Qt::Key_End,
                              [](auto& playback) { playback.seek(playback.last_frame()); });
  add_command("Previous event", Qt::Key_BracketLeft,
              [this](auto& playback) { playback.previous_event(timeline_->content().stops); });
  add_command("Next event", Qt::Key_BracketRight,
              [this](auto& playback) { playback.next_event(timeline_->content().stops); });
  add_separator();

  add_button(first, Icon::first);
  add_button(back, Icon::step_back);
  add_button(play_, Icon::play);
  add_button(forward, Icon::step_forward);
  add_button(last, Icon::last);
}

void TransportBar::add_speeds() {
  auto* menu = new QMenu(this);
  for (const double speed : kSpeeds) {
    menu->addAction(speed_text(speed), this, [this, speed] {
      player_->control([&](PlaybackController& playback) { playback.set_speed(speed); });
    });
  }
  speed_ = make_menu_button(speed_text(1), menu);
  speed_->setToolTip("Speed (- and +)");
  follow_scale(this, [this] { speed_->setFixedWidth(scaled(66)); });
  heading()->addWidget(speed_);

  add_command("Slower", Qt::Key_Minus, [](PlaybackController& playback) {
    const auto index =
        std::ranges::count_if(kSpeeds, [&](double speed) { return speed < playback.speed(); });
    if (index > 0) playback.set_speed(kSpeeds.at(static_cast<std::size_t>(index - 1)));
  });
  add_command("Faster", {}, [](PlaybackController& playback) {
    const auto* const next = std::ranges::upper_bound(kSpeeds, playback.speed());
    if (next != kSpeeds.end()) playback.set_speed(*next);
  })->setShortcuts({Qt::Key_Plus, Qt::Key_Equal});
  add_separator();
}

void TransportBar::add_looping() {
  loop_ = add_command("Loop", Qt::Key_L, [this](PlaybackController& playback) {
    const FrameRange range = last_loop_.value_or(FrameRange{0, playback.last_frame()});
    playback.set_loop(playback.loop() ? std::nullopt : std::optional(range));
  });
  loop_->setCheckable(true);
  add_button(loop_, Icon::loop);
  add_command("Start the loop here", Qt::Key_I, [](PlaybackController& playback) {
    const bool keeps_end = playback.loop() && playback.loop()->last > playback.frame();
    playback.set_loop(
        FrameRange{playback.frame(), keeps_end ? playback.loop()->last : playback.last_frame()});
  });
  add_command("End the loop here", Qt::Key_O, [](PlaybackController& playback) {
    const bool keeps_start = playback.loop() && playback.loop()->first < playback.frame();
    playback.set_loop(FrameRange{keeps_start ? playback.loop()->first : 0, playback.frame()});
  });
}

void TransportBar::connect_editing() {
  timeline_->on_remove_change = [this](const ChangeMark& mark) {
    workspace_->change_runs([&](RunId run, RunSpec& spec) {
      if (run == mark.run) std::erase(spec.changes, mark.change);
    });
  };
  timeline_->on_black_out = [this](FrameRange frames) { black_out(*workspace_, frames); };
  timeline_->on_edit_fault = [this](const Fault& fault) {
    (new FaultDialog(*this, *workspace_, fault))->open();
  };
  timeline_->on_remove_fault = [this](const Fault& fault) { remove_fault(*workspace_, fault); };
}

void TransportBar::show_state() {
  const PlaybackController& playback = player_->state();
  const int frame = workspace_->selection().frame();
  static const QIcon kPlay = icon(Icon::play);
  static const QIcon kPause = icon(Icon::pause);
  const QIcon& shown = playback.playing() ? kPause : kPlay;
  if (play_->icon().cacheKey() != shown.cacheKey()) play_->setIcon(shown);
  loop_->setChecked(playback.loop().has_value());
  if (playback.loop()) last_loop_ = playback.loop();
  speed_->setText(speed_text(playback.speed()));
  frame_->setText(frame_text(frame, playback.last_frame()));
  time_->setText(fixed(workspace_->seconds_at_frame(frame), 2) + " s");
  timeline_->set_cursor(frame, playback.loop());
}

}  // namespace slamscope
