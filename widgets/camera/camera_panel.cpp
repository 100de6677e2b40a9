#include "widgets/camera/camera_panel.h"

#include <QAction>
#include <QBoxLayout>
#include <QLabel>
#include <QToolButton>

#include "widgets/camera/camera_view.h"
#include "widgets/camera/feature_overlay.h"
#include "widgets/style/icons.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"
#include "widgets/workspace/workspace.h"

namespace slamscope {
namespace {

/// A copy, in the format that Qt scales fastest.
QImage to_image(const cv::Mat& grey) {
  if (grey.empty()) return {};
  return QImage(grey.data, grey.cols, grey.rows, static_cast<qsizetype>(grey.step),
                QImage::Format_Grayscale8)
      .convertToFormat(QImage::Format_RGB32);
}

}  // namespace

CameraPanel::CameraPanel(Workspace& workspace)
    : Card("Camera"), workspace_(&workspace), legend_(new Legend), view_(new CameraView(*legend_)) {
  body()->addWidget(view_, 1);
  add_padded(legend_);
  add_magnifier();
  connect(add_tool(icon(Icon::fit), "Fit the image", Qt::Key_0), &QAction::triggered, view_,
          &CameraView::fit);
  legend_->on_switched = [this] { view_->update(); };
  view_->on_picked = [this](std::optional<FeatureId> feature) {
    workspace_->selection().set_feature(feature);
  };

  connect(workspace_, &Workspace::opened, this, [this] {
    awaited_.reset();
    view_->set_scene({});
    view_->fit();
  });
  connect(workspace_, &Workspace::runs_changed, this, [this] {
    const ShownRun* run = workspace_->current_run();
    const auto faults = run != nullptr ? run->snapshot->spec->faults : std::vector<Fault>();
    if (std::exchange(image_faults_, faults) != faults) view_->set_scene({});
    catch_up();
  });
  connect(&workspace.selection(), &Selection::frame_changed, this, &CameraPanel::catch_up);
  connect(&workspace.selection(), &Selection::feature_changed, this, &CameraPanel::catch_up);
  connect(workspace_, &Workspace::data_arrived, this, [this] {
    if (awaited_ || !complete_) catch_up();
  });
}

void CameraPanel::add_magnifier() {
  std::vector<QToolButton*> buttons;
  heading()->addWidget(make_label("Magnify", "muted"));
  heading()->addSpacing(4);
  for (const int factor : {1, 4, 10}) {
    QToolButton* button = make_button(QString("×%1").arg(factor), "choice");
    button->setObjectName(button->text());
    button->setFont(small_font());
    button->setToolTip(tooltip("Magnify (X)",
                               "Draws innovations, ellipses and layers larger than they are, about "
                               "each measurement."));
    button->setCheckable(true);
    button->setAutoExclusive(true);
    button->setChecked(factor == magnification_);
    connect(button, &QToolButton::clicked, this, [this, factor] {
      magnification_ = factor;
      catch_up();
    });
    heading()->addWidget(button);
    buttons.push_back(button);
  }
  heading()->addSpacing(4);
  addAction("Magnify the innovations", Qt::Key_X, this, [buttons] {
    const auto next = std::ranges::find(buttons, true, &QToolButton::isChecked) + 1;
    (next == buttons.end() ? buttons.front() : *next)->click();
  });
}

void CameraPanel::catch_up() {
  // A cursor that is faster than the decoder would otherwise never meet a ready image.
  const int cursor = workspace_->selection().frame();
  if (awaited_ && awaited_ != cursor && !show_frame(*awaited_)) return;
  awaited_ = show_frame(cursor) ? std::nullopt : std::optional(cursor);
}

bool CameraPanel::show_frame(int frame) {
  const Recording& recording = *workspace_->dataset().recording;
  CameraScene scene{.frame = frame,
                    .selected = workspace_->selection().feature(),
                    .magnification = magnification_};
  if (frame == view_->scene().frame) {
    scene.image = view_->scene().image;
  } else if (recording.has_images()) {
    const std::optional<cv::Mat> image = workspace_->engine().image_seen_by(
        workspace_->selection().run().value_or(0), frame, scene.camera);
    if (!image) return false;
    scene.image = to_image(*image);
  }

  complete_ = true;
  if (recording.rig().cameras.empty()) {
    scene.notice = "This recording has no camera.";
    set_note({});
  } else {
    const Camera& camera = recording.rig().cameras.front().intrinsics;
    scene.size = {camera.width, camera.height};
    set_note(QString("%1 × %2").arg(camera.width).arg(camera.height) +
             (recording.has_images() ? "" : ", no images"));
    if (recording.has_images() && scene.image.isNull()) scene.notice = "This image cannot be read";
    add_runs(scene);
  }
  legend_->set_entries(scene.size.isEmpty() ? std::vector<LegendEntry>() : overlay_legend(scene));
  view_->set_scene(std::move(scene));
  return true;
}

void CameraPanel::add_runs(CameraScene& scene) {
  for (const ShownRun* run : workspace_->visible_runs()) {
    const RunSnapshot& snapshot = *run->snapshot;
    const auto report = workspace_->engine().report(run->id(), scene.frame);
    const bool covered = scene.frame >= snapshot.first_frame && scene.frame <= snapshot.last_frame;
    if (covered && !report && (!run->ghost || scene.frame < snapshot.computed_end()))
      complete_ = false;
    if (run != workspace_->current_run()) {
      scene.others.push_back({run->name, static_cast<std::size_t>(run->slot), run->ghost, report});
    } else if (!report) {
      scene.notice = run->name + (covered ? " is being computed…" : " does not cover this frame");
    } else {
      scene.report = report;
      scene.slot = static_cast<std::size_t>(run->slot);
      scene.trails = trails(run->id(), scene);
      if (report->state != TrackingState::tracking && scene.notice.isEmpty()) {
        scene.notice = run->name + ": " + to_qt(name_of(report->state));
      }
    }
  }
}

std::vector<Trail> CameraPanel::trails(int run, const CameraScene& scene) {
  constexpr int kTrailFrames = 8;
  std::map<FeatureId, QPolygonF> pixels;
  for (int age = 0; age <= std::min(kTrailFrames, scene.frame); ++age) {
    const auto report = workspace_->engine().report(run, scene.frame - age);
    if (!report) break;
    for (const FeatureReport& feature : report->features) {
      if (!scene.shows(feature) || !feature.measured || !feature.measured->allFinite()) continue;
      if (age > 0 && !pixels.contains(feature.id)) continue;
      pixels[feature.id] << QPointF(feature.measured->x(), feature.measured->y());
    }
  }
  std::vector<Trail> result;
  result.reserve(pixels.size());
  for (auto& [id, points] : pixels) result.push_back({id, std::move(points)});
  return result;
}

}  // namespace slamscope
