#include "widgets/lessons/lesson_panel.h"

#include <QAction>
#include <QApplication>
#include <QBoxLayout>
#include <QLabel>
#include <QPainter>
#include <QRegularExpression>
#include <QScrollArea>
#include <QScrollBar>
#include <QTimer>
#include <QToolButton>

#include "core/playback/lessons/lesson_catalogue.h"
#include "widgets/lessons/lesson_player.h"
#include "widgets/lessons/spotlight.h"
#include "widgets/lessons/step_bar.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr int kMargin = 11;

/// However long a word is, it does not widen the panel.
QLabel* make_paragraph(const char* name, const char* role = "") {
  QLabel* label = make_label({}, role);
  label->setObjectName(name);
  label->setWordWrap(true);
  label->setMinimumWidth(1);
  return label;
}

void set_paragraphs(QLabel& label, const std::string& text) {
  // No line ends between a number and its unit.
  static const QRegularExpression kUnit(R"((\d) (?=(?:s|m|cm|px)\b|[%°]))");
  QString shown = to_qt(text).split('\n', Qt::SkipEmptyParts).join("\n\n");
  label.setText(shown.replace(kUnit, "\\1\u00a0"));
  label.setVisible(!text.empty());
}

QToolButton* button_for(QAction* action, const char* name) {
  QToolButton* button = make_button(action);
  button->setObjectName(name);
  button->setProperty("role", "field");
  return button;
}

class TintedBox : public QWidget {
 protected:
  void paintEvent(QPaintEvent* /*event*/) override {
    QPainter painter(this);
    painter.setRenderHint(QPainter::Antialiasing);
    painter.setPen(faded(theme().accent, 0.45));
    painter.setBrush(faded(theme().accent, 0.07));
    painter.drawRoundedRect(QRectF(rect()).adjusted(0.5, 0.5, -0.5, -0.5), 6, 6);
  }
};

std::string sequel_of(const Lesson& lesson) {
  const std::vector<LessonEntry> course = built_in_lessons();
  const auto entry = std::ranges::find(course, lesson.file.string(), &LessonEntry::input);
  return course.end() - entry > 1 ? std::next(entry)->input : "";
}

}  // namespace

LessonPanel::LessonPanel(LessonPlayer& player, Spotlight& spotlight)
    : Card("Lesson"),
      player_(&player),
      spotlight_(&spotlight),
      lesson_title_(make_paragraph("lesson title")),
      summary_(make_paragraph("summary", "muted")),
      step_title_(make_paragraph("step title")),
      text_(make_paragraph("step text")),
      problem_(make_paragraph("problem", "problem")),
      task_(make_paragraph("task")),
      answer_(make_paragraph("answer")),
      steps_(new StepBar),
      scroll_(make_scroll_area()) {
  add_commands();
  QToolButton* close = button_for(close_, "close lesson");
  close->setProperty("role", "");
  heading()->addWidget(close);
  steps_->on_picked = [this](int step) { player_->go_to(step); };
  scroll_->setWidget(make_page());
  body()->addWidget(scroll_, 1);
  body()->addLayout(make_footer());
  connect(player_, &LessonPlayer::changed, this, &LessonPanel::show_step);
  follow_scale(this, [this] { fit_font(); });
  show_step();
}

void LessonPanel::add_commands() {
  const auto add = [this](const char* name, const char* brief, const QKeySequence& key) {
    QAction* action = addAction(name, key);
    action->setIconText(brief);
    return action;
  };
  next_ = add("&Next step", "Next", Qt::Key_PageDown);
  back_ = add("&Previous step", "Back", Qt::Key_PageUp);
  solve_ = add("&Show me", "Show me", Qt::CTRL | Qt::Key_Return);
  close_ = add("&Close the lesson", "Close", Qt::CTRL | Qt::Key_W);
  connect(next_, &QAction::triggered, this, &LessonPanel::go_on);
  connect(back_, &QAction::triggered, this, [this] { player_->go_to(player_->step_index() - 1); });
  connect(solve_, &QAction::triggered, player_, &LessonPlayer::solve);
  connect(close_, &QAction::triggered, player_, &LessonPlayer::close);
}

QWidget* LessonPanel::make_page() {
  auto* page = new QWidget;
  auto* column = new QVBoxLayout(page);
  column->setContentsMargins(kMargin, 2, kMargin, 4);
  column->setSpacing(9);
  exercise_ = make_exercise();
  for (QWidget* part : std::initializer_list<QWidget*>{lesson_title_, summary_, steps_, step_title_,
                                                       text_, problem_, exercise_}) {
    column->addWidget(part);
  }
  column->addStretch(1);
  return page;
}

QWidget* LessonPanel::make_exercise() {
  auto* box = new TintedBox;
  auto* column = new QVBoxLayout(box);
  column->setContentsMargins(9, 7, 9, 9);
  column->setSpacing(6);
  solve_button_ = button_for(solve_, "show me");
  column->addWidget(make_label("Try this", "title"));
  column->addWidget(task_);
  column->addWidget(solve_button_, 0, Qt::AlignLeft);
  column->addWidget(answer_);
  return box;
}

QBoxLayout* LessonPanel::make_footer() {
  auto* row = new QHBoxLayout;
  row->setContentsMargins(kMargin, 4, kMargin, 5);
  for (QToolButton* button : {button_for(back_, "back"), button_for(next_, "next")}) {
    button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    row->addWidget(button, 1);
  }
  row->setSpacing(6);
  return row;
}

void LessonPanel::fit_font() {
  // Not by setFont, which the theme's style sheet undoes whenever it is applied again.
  const auto type = [](int pixels, QFont::Weight weight) {
    return QString("font-size: %1px; font-weight: %2").arg(scaled(pixels)).arg(weight);
  };
  lesson_title_->setStyleSheet(type(16, QFont::DemiBold));
  step_title_->setStyleSheet(type(14, QFont::DemiBold));
  for (QLabel* label : {text_, task_, answer_}) label->setStyleSheet(type(13, QFont::Normal));
  constexpr int kLinesWide = 19;
  setFixedWidth(kLinesWide * QFontMetrics(QApplication::font()).height());
}

void LessonPanel::show_step() {
  const Lesson* lesson = player_->lesson();
  for (QAction* action : actions()) action->setEnabled(lesson != nullptr);
  if (lesson == nullptr) {
    spotlight_->put_out();
    hide();
    return;
  }
  const int index = player_->step_index();
  const bool last = index + 1 == player_->step_count();
  sequel_ = last ? sequel_of(*lesson) : "";
  back_->setEnabled(index > 0);
  next_->setIconText(!last ? "Next" : (sequel_.empty() ? "Finish" : "Next lesson"));
  set_note(QString("step %1 of %2").arg(index + 1).arg(player_->step_count()));
  steps_->set_progress(index, player_->step_count());
  set_paragraphs(*lesson_title_, lesson->title);
  set_paragraphs(*summary_, index == 0 ? lesson->summary : "");
  set_paragraphs(*step_title_, player_->step().title);
  set_paragraphs(*text_, player_->step().text);
  const LessonScene& scene = player_->scene();
  set_paragraphs(*problem_, spotlight_->knows_tab(scene)
                                ? ""
                                : "There is no tab called “" + scene.tab + "” to point at.");
  show_exercise();
  show();
  spotlight_->point_at(scene);
}

void LessonPanel::show_exercise() {
  const std::optional<Exercise>& exercise = player_->step().exercise;
  solve_->setEnabled(player_->can_solve());
  exercise_->setVisible(exercise.has_value());
  if (!player_->solved()) scroll_->verticalScrollBar()->setValue(0);
  if (!exercise) return;
  solve_->setIconText(exercise->solved ? "Show me" : "Answer");
  solve_button_->setVisible(player_->can_solve());
  set_paragraphs(*task_, exercise->text);
  const bool answered = player_->solved() && !exercise->answer.empty();
  set_paragraphs(*answer_, answered ? "→ " + exercise->answer : "");
  // The answer has its place only once it has been laid out.
  constexpr int kLayoutMilliseconds = 50;
  QTimer::singleShot(kLayoutMilliseconds, this, [this] {
    if (answer_->isVisible()) scroll_->ensureWidgetVisible(answer_);
  });
}

void LessonPanel::go_on() {
  if (player_->step_index() + 1 < player_->step_count()) {
    player_->go_to(player_->step_index() + 1);
  } else if (sequel_.empty()) {
    player_->close();
  } else {
    on_continue(sequel_);
  }
}

}  // namespace slamscope
