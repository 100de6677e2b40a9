#include "widgets/loops/match_view.h"

#include <QPainter>

#include "widgets/controls/nearest.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

constexpr const char* kInliers = "Inliers";
constexpr const char* kOutliers = "Outliers";

QPointF pixel_in(std::size_t pane, const PixelMatch& match) {
  const Vec2f& pixel = pane == 0 ? match.there : match.here;
  return {pixel.x(), pixel.y()};
}

}  // namespace

MatchView::MatchView(const Legend& switches) : switches_(&switches) {
  setAttribute(Qt::WA_OpaquePaintEvent, false);
}

void MatchView::show_pair(const LoopCandidate& candidate, QSize size, const QImage& old_image,
                          const QImage& image) {
  message_.clear();
  matches_ = candidate.matches;
  std::erase_if(matches_,
                [](const PixelMatch& match) { return !(match.here + match.there).allFinite(); });
  std::ranges::stable_partition(matches_, std::logical_not(), &PixelMatch::inlier);
  const auto caption = [](int frame, int keyframe) {
    return QString("Frame %1, keyframe %2").arg(frame).arg(keyframe);
  };
  set_panes({{size, old_image, caption(candidate.old_frame, candidate.old_keyframe)},
             {size, image, caption(candidate.frame, candidate.keyframe)}});
}

void MatchView::show_message(const QString& message) {
  message_ = message;
  matches_.clear();
  set_panes({Pane()});
}

std::vector<LegendEntry> MatchView::legend() const {
  const auto count = [&](bool inlier) {
    return static_cast<int>(std::ranges::count(matches_, inlier, &PixelMatch::inlier));
  };
  return {{kInliers, Glyph::line, theme().good, count(true),
           "Matches that passed the geometric check."},
          {kOutliers, Glyph::line, theme().failure, count(false),
           "Matches that looked alike, but fit no common pose."}};
}

bool MatchView::shows(const PixelMatch& match) const {
  return switches_->is_on(match.inlier ? kInliers : kOutliers);
}

QString MatchView::tooltip_at(QPointF pointer) const {
  const std::size_t pane = pane_at(pointer);
  const PixelMatch* nearest = nullptr;
  NearestMark search(pointer, 8);
  for (const PixelMatch& match : matches_) {
    if (shows(match) && search.improved_by(view_from_image(pane).map(pixel_in(pane, match))))
      nearest = &match;
  }
  if (nearest == nullptr) return {};
  const auto text = [](const Vec2f& pixel) {
    return fixed(pixel.x(), 1) + ", " + fixed(pixel.y(), 1) + " px";
  };
  return tooltip(nearest->inlier ? "Inlier" : "Outlier",
                 "Then: " + text(nearest->there) + "\nNow: " + text(nearest->here));
}

void MatchView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  if (panes().size() < 2) {
    paint_message(painter, message_);
    return;
  }
  paint_images(painter, true);
  painter.setRenderHint(QPainter::Antialiasing);
  const Theme& bright = theme(ThemeMode::dark);
  // Many lines would hide the images that they are about.
  const double opacity = std::clamp(30 / static_cast<double>(matches_.size() + 1), 0.2, 0.7);
  for (const PixelMatch& match : matches_) {
    if (!shows(match)) continue;
    const QColor color = match.inlier ? bright.good : bright.failure;
    painter.setPen(QPen(faded(color, opacity), stroke(1)));
    paint_link(painter, pixel_in(0, match), pixel_in(1, match));
    for (std::size_t pane = 0; pane < 2; ++pane) {
      const QPointF place = view_from_image(pane).map(pixel_in(pane, match));
      if (area_of(pane).contains(place))
        paint_glyph(painter, match.inlier ? Glyph::dot : Glyph::cross, place, 2.2, color, 1.1);
    }
  }
  paint_captions(painter);
}

}  // namespace slamscope
