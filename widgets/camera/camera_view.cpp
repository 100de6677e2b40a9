#include "widgets/camera/camera_view.h"

#include <QPainter>

#include "core/model/dense_report.h"
#include "widgets/camera/feature_overlay.h"
#include "widgets/camera/feature_tooltip.h"
#include "widgets/inspector/stage_page.h"
#include "widgets/style/scale.h"
#include "widgets/style/theme.h"

namespace slamscope {
namespace {

QString caption_of(const CameraScene& scene) {
  QString side = scene.camera == 0 ? "Left" : "Right";
  if (!scene.report || !scene.has_verdicts()) return side;
  bool reported = false;
  int accepted = 0;
  for (const FeatureReport& feature : scene.report->features) {
    if (!scene.shows(feature)) continue;
    reported = true;
    if (feature.verdict == Verdict::accepted) ++accepted;
  }
  return reported ? QString("%1: %2 accepted").arg(side).arg(accepted) : side;
}

}  // namespace

CameraView::CameraView(const Legend& switches) : switches_(&switches) {
  setObjectName("camera view");
}

void CameraView::set_scenes(std::vector<CameraScene> scenes) {
  scenes_ = std::move(scenes);
  std::vector<Pane> shown;
  shown.reserve(scenes_.size());
  for (const CameraScene& one : scenes_) {
    shown.push_back({one.size, one.image, scenes_.size() > 1 ? caption_of(one) : QString()});
  }
  set_panes(std::move(shown));
}

const FeatureReport* CameraView::pointed_at(QPointF pointer) const {
  const std::size_t pane = pane_at(pointer);
  return feature_at(pointer, view_from_image(pane), scenes_[pane], *switches_);
}

void CameraView::click(QPointF pointer) {
  const FeatureReport* feature = pointed_at(pointer);
  on_picked(feature != nullptr ? std::optional(feature->id) : std::nullopt);
}

QString CameraView::tooltip_at(QPointF pointer) const {
  const FeatureReport* feature = pointed_at(pointer);
  if (feature != nullptr) return describe_feature(*feature, scene().stage);
  if (!shows_depths() || pane_at(pointer) != 0) return {};
  const auto dense = scene().report->parts.find<DenseReport>();
  return describe_depth(*dense, view_from_image().inverted().map(pointer),
                        dense->spacing + 4 / view_from_image().m11(), scene().report->metric);
}

bool CameraView::shows_depths() const {
  return !scene().depths.image.isNull() && switches_->is_on(kDepthSwitch);
}

void CameraView::paint_depths(QPainter& painter) const {
  painter.save();
  painter.setClipRect(area_of(0));
  painter.setTransform(view_from_image(), true);
  painter.drawImage(QPointF(-0.5, -0.5), scene().depths.image);
  painter.restore();
}

void CameraView::paint_stereo_matches(QPainter& painter) const {
  const Theme& bright = theme(ThemeMode::dark);
  for (const StereoMatch& match : stereo_matches(*scene().report)) {
    const bool selected = match.id == scene().selected;
    if (!selected && !switches_->is_on(kStereoSwitch)) continue;
    painter.setPen(selected ? QPen(bright.highlight, stroke(2))
                            : QPen(faded(bright.warning, 0.3), stroke(1)));
    paint_link(painter, match.left, match.right);
  }
}

void CameraView::paintEvent(QPaintEvent* /*event*/) {
  QPainter painter(this);
  painter.fillRect(rect(), theme().canvas);
  if (scene().size.isEmpty()) {
    paint_message(painter, scene().notice);
    return;
  }
  const bool reported = scene().report != nullptr;
  paint_images(painter, reported);
  if (shows_depths()) paint_depths(painter);
  painter.setRenderHint(QPainter::Antialiasing);
  if (scenes_.size() > 1 && reported && !scene().stage) paint_stereo_matches(painter);
  for (std::size_t pane = 0; pane < scenes_.size(); ++pane) {
    painter.setClipRect(area_of(pane));
    paint_overlay(painter, view_from_image(pane), scenes_[pane], *switches_);
  }
  painter.setClipping(false);
  paint_captions(painter);
  if (shows_depths()) paint_color_scale(painter, scene().depths, area_of(0));
  painter.setFont(small_font());
  paint_notice(painter, scene().notice);
  if (const auto stage = scene().stage) {
    paint_plate(painter, 0, Qt::AlignTop | Qt::AlignRight,
                QString("Stage %1 of %2: %3")
                    .arg(static_cast<int>(*stage) + 1)
                    .arg(kFrameStages.size())
                    .arg(title_of(*stage).toLower()));
  }
  if (scene().magnification == 1 || !reported || !scene().has_features) return;
  paint_plate(painter, scenes_.size() - 1, Qt::AlignBottom | Qt::AlignLeft,
              QString("Innovations, ellipses and layers ×%1").arg(scene().magnification));
}

}  // namespace slamscope
