#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "widgets/camera/grey_image.h"
#include "widgets/controls/card.h"
#include "widgets/controls/choice_bar.h"
#include "widgets/loops/covisibility_view.h"
#include "widgets/loops/loop_list.h"
#include "widgets/loops/mapping_tabs.h"
#include "widgets/loops/mapping_view.h"
#include "widgets/loops/match_view.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr const char* kAccepted = "Accepted";
constexpr const char* kRefused = "Refused";
constexpr const char* kClosureKey = "loops.map";

class LoopsView : public MappingView {
 public:
  LoopsView(Workspace& shown, Legend& legend)
      : MappingView(shown), legend_(&legend), pair_(new MatchView(legend)) {
    closure_->add("now", tooltip("Now", "The map at the cursor."));
    sides_ = {closure_->add("before", tooltip("Before", "The map just before the latest closure.")),
              closure_->add("after", tooltip("After", "The map as the latest closure left it."))};
    lay_out();
    closure_->on_clicked = [this] { catch_up(); };
    legend.on_switched = [this] {
      pair_->update();
      catch_up();
    };
    list_->on_picked = matrix_->on_picked = [this](int id) { pick(id); };
    connect(&shown, &Workspace::opened, this, [this] { pictured_.reset(); });
    connect(&shown.selection(), &Selection::loop_changed, this, [this] { catch_up(); });
    shown.keep_in_view({[this](ViewSettings& view) { view[kClosureKey] = closure_->chosen_text(); },
                        [this](const ViewSettings& view) {
                          closure_->choose_text(text_of(view, kClosureKey));
                          catch_up();
                        }});
  }

 protected:
  bool show_mapping(const ShownRun& run) override {
    // The list reaches past the cursor, or going to one candidate would hide all later ones.
    const bool further =
        run.mapping && run.mapping->candidates.end() > at_cursor().candidates.end();
    candidates_ = (further ? *run.mapping : at_cursor()).candidates;
    const int decided = at_cursor().candidates.end();
    std::vector<int> listed = candidates_.ids();
    const auto accepted = static_cast<int>(
        std::ranges::count_if(listed, [&](int id) { return candidates_[id].accepted; }));
    std::erase_if(listed, [&](int id) {
      return !legend_->is_on(candidates_[id].accepted ? kAccepted : kRefused);
    });

    std::optional<int> marked = workspace().selection().loop();
    if (!marked || candidates_.find(*marked) == nullptr) {
      const auto later = std::ranges::lower_bound(listed, decided);
      marked = later == listed.begin() ? std::nullopt : std::optional(*(later - 1));
    }
    matrix_->show_mapping(at_cursor(), listed, marked);
    list_->set_content({candidates_, std::move(listed), decided, marked});
    const bool pictured = show_candidate(run, marked);
    show_legend(accepted, /*with_matches=*/!run.dense);
    show_closure();
    return !is_seeking(run) && pictured;
  }

 private:
  /// All that the images of a pair depend on.
  using PairKey = std::tuple<RunId, int, int, int>;

  void lay_out() {
    reason_->setObjectName("reason");
    reason_->setFont(small_font());
    reason_->setWordWrap(true);
    reason_->setAlignment(Qt::AlignHCenter | Qt::AlignTop);
    reason_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    follow_scale(this,
                 [this] { reason_->setFixedHeight(2 * reason_->fontMetrics().lineSpacing() + 2); });
    closure_note_->setFont(small_font());

    list_->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Ignored);
    auto* switches = new QHBoxLayout;
    switches->setContentsMargins(11, 0, 0, 2);
    switches->addWidget(closure_);
    switches->addWidget(closure_note_, 1);
    auto* left = new QVBoxLayout;
    left->addWidget(list_, 1);
    left->addLayout(switches);
    auto* middle = new QVBoxLayout;
    middle->addWidget(pair_, 1);
    middle->addWidget(reason_);
    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(1, 2, 10, 0);
    row->setSpacing(6);
    row->addLayout(left, 35);
    row->addLayout(middle, 44);
    row->addWidget(matrix_, 21);
  }

  void show_legend(int accepted, bool with_matches) {
    std::vector<LegendEntry> entries{
        {kAccepted, Glyph::ring, theme().good, accepted,
         "Candidates that became loops, in the list and on the matrix."},
        {kRefused, Glyph::cross, theme().warning, candidates_.size() - accepted,
         "Places that looked like old ones, but failed a check."}};
    if (with_matches) std::ranges::move(pair_->legend(), std::back_inserter(entries));
    legend_->set_entries(entries);
  }

  void show_closure() {
    using Kind = MapMoment::Kind;
    const Closure* closure = at_cursor().closure.get();
    for (QToolButton* side : sides_) side->setEnabled(closure != nullptr);
    closure_note_->setText(closure != nullptr ? QString("closure at frame %1").arg(closure->frame)
                                              : "no closure yet");
    constexpr std::array kKinds{Kind::cursor, Kind::before_closure, Kind::after_closure};
    workspace().selection().set_map_moment(
        {closure != nullptr ? kKinds.at(static_cast<std::size_t>(closure_->chosen()))
                            : Kind::cursor});
  }

  /// False while its images are being decoded.
  bool show_candidate(const ShownRun& run, std::optional<int> id) {
    const std::vector<MountedCamera>& cameras = workspace().dataset().recording->rig().cameras;
    if (!id || cameras.empty()) {
      pictured_.reset();
      reason_->clear();
      pair_->show_message(candidates_.size() == 0
                              ? "No place has looked like an old one."
                              : "Click a candidate to see its images and matches.");
      return true;
    }
    const LoopCandidate& candidate = candidates_[*id];
    const PairKey key{run.id(), run.snapshot->revision, *id, candidate.frame};
    if (pictured_ == key) return true;
    const auto old_image = workspace().engine().image_seen_by(run.id(), candidate.old_frame);
    const auto image = workspace().engine().image_seen_by(run.id(), candidate.frame);
    const Camera& camera = cameras.front().intrinsics;
    pair_->show_pair(candidate, {camera.width, camera.height},
                     to_image(old_image.value_or(cv::Mat())), to_image(image.value_or(cv::Mat())));
    reason_->setText((candidate.accepted ? "Accepted. " : "Refused. ") + to_qt(candidate.reason));
    pictured_ = old_image && image ? std::optional(key) : std::nullopt;
    return pictured_.has_value();
  }

  void pick(int id) {
    const int frame = candidates_[id].frame;
    sought_.reset();
    workspace().selection().set_loop(id);
    workspace().selection().set_frame(frame);
    sought_ = Search{id, frame, frame};
    catch_up();
  }

  /// Mapping lags behind the camera, so a candidate's verdict, and the map that it closes, come
  /// some frames after its own. This takes the cursor on to there. True while it waits for a
  /// report.
  bool is_seeking(const ShownRun& run) {
    Selection& selection = workspace().selection();
    if (sought_ && (selection.frame() != sought_->from || selection.loop() != sought_->candidate))
      sought_.reset();
    for (; sought_ && run.snapshot->digest(sought_->next) != nullptr; ++sought_->next) {
      const auto report = workspace().engine().report(run.id(), sought_->next);
      if (!report) return true;
      const auto mapping = report->parts.find<MappingReport>();
      if (!mapping || mapping->candidates.find(sought_->candidate) == nullptr) continue;
      // Queued, since this runs within the answer to the cursor's last move.
      QMetaObject::invokeMethod(
          this, [&selection, frame = sought_->next] { selection.set_frame(frame); },
          Qt::QueuedConnection);
      break;
    }
    sought_.reset();
    return false;
  }

  struct Search {
    int candidate = 0;
    int from = 0;
    int next = 0;
  };

  Legend* legend_;
  LoopList* list_ = new LoopList;
  MatchView* pair_;
  CovisibilityView* matrix_ = new CovisibilityView;
  QLabel* reason_ = make_label({});
  ChoiceBar* closure_ = new ChoiceBar("Map");
  std::array<QToolButton*, 2> sides_{};
  QLabel* closure_note_ = make_note();
  SharedTable<LoopCandidate> candidates_;
  std::optional<PairKey> pictured_;
  std::optional<Search> sought_;
};

}  // namespace

PlotTab loops_tab(Workspace& workspace) {
  auto* legend = new Legend;
  legend->setObjectName("loops");
  return {.name = "Loops",
          .help =
              "Places that looked like old ones, why each was accepted or refused, and which "
              "keyframes see the same points.",
          .content = new LoopsView(workspace, *legend),
          .tools = legend,
          .has_content = has_mapping};
}

}  // namespace slamscope
