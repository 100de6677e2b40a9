#include "widgets/camera/feature_overlay.h"

#include <QPainter>
#include <QtMath>

#include "core/model/dense_report.h"
#include "core/model/particle_report.h"
#include "widgets/camera/verdict_look.h"
#include "widgets/controls/nearest.h"
#include "widgets/style/scale.h"
#include "widgets/style/text.h"
#include "widgets/style/theme.h"
#include "widgets/style/uncertainty.h"

namespace slamscope {
namespace {

constexpr const char* kEllipses = "Ellipses";
constexpr const char* kLayers = "Layers";
constexpr const char* kPredictions = kPredictedLook.label;
constexpr const char* kCorrected = "Corrected";
constexpr const char* kMatches = "Matches";
constexpr const char* kTrails = "Trails";
constexpr const char* kCandidates = "Candidates";
constexpr const char* kAnchors = "Anchors";
constexpr const char* kKept = "Frame matches";
constexpr const char* kThrownOut = "Outliers";
constexpr const char* kInvalid = "Invalid covariance";

/// Without a gate, ellipses are drawn at the customary three sigma.
double ellipse_sigma(const FrameReport& report) {
  return report.gate_sigma > 0 ? report.gate_sigma : 3;
}

std::optional<QPointF> mapped(const QTransform& view_from_image,
                              const std::optional<Vec2f>& pixel) {
  // Painting far outside any screen is slow, and at infinity undefined.
  constexpr float kFar = 1e5F;
  if (!pixel || !(pixel->array().abs() < kFar).all()) return std::nullopt;
  return view_from_image.map(QPointF(pixel->x(), pixel->y()));
}

std::optional<QPointF> mark_of(const QTransform& view_from_image, const FeatureReport& feature) {
  return mapped(view_from_image, feature.measured ? feature.measured : feature.predicted);
}

bool has_layers(const CameraScene& scene) {
  return (scene.report && scene.report->switching) ||
         std::ranges::any_of(scene.others, [](const RunOverlay& other) {
           return other.report && other.report->switching;
         });
}

class OverlayPainter {
 public:
  OverlayPainter(QPainter& painter, const QTransform& view_from_image, const Legend& switches,
                 const CameraScene& scene)
      : painter_(&painter),
        view_from_image_(view_from_image),
        switches_(&switches),
        magnification_(scene.magnification),
        stage_(scene.stage) {}

  void candidates(const FrameReport& report) const {
    if (!switches_->is_on(kCandidates)) return;
    for (const Vec2f& pixel : report.candidates) {
      if (const auto at = mapped(view_from_image_, pixel)) {
        painter_->fillRect(QRectF(*at - QPointF(1, 1), QSizeF(2, 2)), faded(colors_->fresh, 0.85));
      }
    }
  }

  void frame_matches(const std::vector<PixelMatch>& matches) const {
    for (const bool kept : {true, false}) {
      if (!switches_->is_on(kept ? kKept : kThrownOut)) continue;
      const QColor color = kept ? colors_->axes[2] : colors_->failure;
      for (const PixelMatch& match : matches) {
        const auto here = mapped(view_from_image_, match.here);
        const auto there = mapped(view_from_image_, match.there);
        if (match.inlier != kept || !here || !there) continue;
        painter_->setPen(QPen(color, stroke(1)));
        painter_->drawLine(*there, *here);
        if (!kept) paint_glyph(*painter_, Glyph::ring, *here, 2.5, color, 1);
      }
    }
  }

  void trail(const Trail& trail, bool selected) const {
    if (!selected && !switches_->is_on(kTrails)) return;
    const QPolygonF points = view_from_image_.map(trail.pixels);
    for (qsizetype i = 1; i < points.size(); ++i) {
      const double fade = 1 - static_cast<double>(i - 1) / static_cast<double>(points.size());
      painter_->setPen(selected ? QPen(colors_->highlight, stroke(2))
                                : QPen(faded(colors_->good, 0.75 * fade), stroke(1)));
      painter_->drawLine(points[i - 1], points[i]);
    }
  }

  /// A time-varying layer is drawn up to its limit, and dashed once it is past it.
  void layer(const FeatureReport& feature, const FrameReport& report, const QColor& color,
             bool selected) const {
    const auto centre = predicted_place(feature);
    if (!centre || !feature.boundary_layer || !switches_->is_on(kLayers)) return;
    const float limit = report.switching ? static_cast<float>(report.switching->psi) : INFINITY;
    const Vec2f reach = feature.boundary_layer->cwiseMin(limit);
    if (!reach.allFinite()) return;
    const QPointF corner(on_screen(reach.x()), on_screen(reach.y()));
    const bool past_limit = feature.boundary_layer->maxCoeff() > limit;
    // Wide layers overlap and would cover the image, so they are fainter, and only the selected
    // one is drawn once it is very wide.
    const double size = std::max(corner.x(), corner.y());
    constexpr double kSmall = 12;
    const double strength = selected ? 1 : std::min(1.0, kSmall / size);
    if (strength < 0.1) return;
    painter_->setPen(
        QPen(faded(color, strength), stroke(1), past_limit ? Qt::DashLine : Qt::SolidLine));
    painter_->setBrush(selected ? QBrush(faded(color, 0.2)) : QBrush());
    painter_->drawRect(QRectF(*centre - corner, *centre + corner));
  }

  void prediction(const FeatureReport& feature, double sigma, const QColor& color) const {
    const auto centre = predicted_place(feature);
    if (!centre) return;
    if (switches_->is_on(kPredictions)) paint_glyph(*painter_, Glyph::plus, *centre, 2.5, color, 1);
    const auto axes = principal_axes(feature.innovation_covariance);
    if (!axes) {
      if (switches_->is_on(kInvalid))
        paint_glyph(*painter_, Glyph::star, *centre, 6, colors_->highlight);
    } else if (switches_->is_on(kEllipses) && stage_ != FrameStage::correct) {
      const auto radius = [&](const Vec2f& axis) { return on_screen(sigma * axis.norm()); };
      const auto& [minor, major] = *axes;
      painter_->save();
      painter_->translate(*centre);
      painter_->rotate(qRadiansToDegrees(std::atan2(major.y(), major.x())));
      painter_->setPen(QPen(color, stroke(1)));
      painter_->setBrush(Qt::NoBrush);
      painter_->drawEllipse(QPointF(), radius(major), radius(minor));
      painter_->restore();
    }
  }

  void verdict(const FeatureReport& feature, const FrameReport& report, const QColor& run_color,
               bool selected) const {
    const VerdictLook& look = look_of(feature, stage_);
    const auto mark = mark_of(view_from_image_, feature);
    if (stage_ == FrameStage::predict) {
      prediction(feature, ellipse_sigma(report), colors_->*look.color);
      return;
    }
    if (!mark || !switches_->is_on(look.label)) return;
    const QColor color = colors_->*look.color;
    const bool untested = &look == &kMatchedLook || stage_ == FrameStage::correct;
    layer(feature, report, run_color, selected);
    prediction(feature, ellipse_sigma(report), untested ? colors_->*kPredictedLook.color : color);
    const auto predicted = predicted_place(feature);
    if (stage_ == FrameStage::correct) {
      correction(feature);
    } else if (predicted && feature.measured && switches_->is_on(kMatches)) {
      painter_->setPen(QPen(colors_->text, stroke(1.2)));
      painter_->drawLine(*predicted, *mark);
    }
    // A dark rim keeps the mark readable on a bright image.
    const double radius = look.glyph == Glyph::dot ? 2.6 : 3.6;
    paint_glyph(*painter_, look.glyph, *mark, look.glyph == Glyph::dot ? radius + 1.4 : radius,
                QColor(0, 0, 0, 130), 3.2);
    paint_glyph(*painter_, look.glyph, *mark, radius, color);
    if (feature.anchor && switches_->is_on(kAnchors)) {
      paint_glyph(*painter_, Glyph::square, *mark, 6, colors_->text, 1);
    }
  }

  void selection(const FeatureReport& feature) const {
    const auto mark = mark_of(view_from_image_, feature);
    if (!mark) return;
    paint_glyph(*painter_, Glyph::ring, *mark, 12, QColor(0, 0, 0, 150), 4);
    paint_glyph(*painter_, Glyph::ring, *mark, 12, colors_->highlight, 2);
  }

 private:
  /// From the prediction to where the corrected state puts the landmark.
  void correction(const FeatureReport& feature) const {
    if (!feature.posterior_error || !switches_->is_on(kCorrected)) return;
    const auto from = predicted_place(feature);
    const auto to = mapped(
        view_from_image_,
        Vec2f(*feature.measured - static_cast<float>(magnification_) * *feature.posterior_error));
    if (!from || !to) return;
    painter_->setPen(QPen(colors_->warning, stroke(1.2)));
    painter_->drawLine(*from, *to);
    paint_glyph(*painter_, Glyph::ring, *to, 4.5, colors_->warning, 1.2);
  }

  /// Of a length that belongs to a prediction.
  double on_screen(double pixels) const {
    return std::min(pixels * magnification_ * view_from_image_.m11(), 2e4);
  }

  /// Magnified about the measurement, which thus stays on its corner of the image.
  std::optional<QPointF> predicted_place(const FeatureReport& feature) const {
    if (!feature.predicted || !feature.measured) return mapped(view_from_image_, feature.predicted);
    return mapped(view_from_image_,
                  Vec2f(*feature.measured + static_cast<float>(magnification_) *
                                                (*feature.predicted - *feature.measured)));
  }

  QPainter* painter_;
  QTransform view_from_image_;
  const Legend* switches_;
  double magnification_;
  std::optional<FrameStage> stage_;
  const Theme* colors_ = &theme(ThemeMode::dark);  ///< The bright ones, as the ground is an image.
};

std::vector<LegendEntry> feature_legend(const CameraScene& scene, const FrameReport& report,
                                        bool both) {
  const auto count = [&](const auto& holds) {
    return static_cast<int>(
        std::ranges::count_if(report.features, [&](const FeatureReport& feature) {
          return (both || scene.shows(feature)) && holds(feature);
        }));
  };
  std::vector<LegendEntry> entries;
  entries.reserve(kVerdictLooks.size());
  for (const VerdictLook& look : kVerdictLooks) {
    entries.push_back({look.label, look.glyph, theme().*look.color,
                       count([&](const auto& feature) { return &look_of(feature) == &look; }),
                       look.help});
  }
  const QColor ink = theme().text;
  entries.insert(
      entries.end(),
      {{kCandidates, Glyph::square, theme().fresh, static_cast<int>(report.candidates.size()),
        "Points found in the image that are not landmarks."},
       {kPredictions, kPredictedLook.glyph, ink, {}, kPredictedLook.help},
       {kEllipses,
        Glyph::ellipse,
        ink,
        {},
        "The innovation covariance, drawn at " + rounded(ellipse_sigma(report)) + " σ" +
            (report.gate_sigma > 0 ? ": the gate." : ".")},
       {kMatches, Glyph::line, ink, {}, "From the prediction to the measurement."},
       {kTrails, Glyph::dashes, theme().good, {}, "Where each feature was in the last frames."}});
  if (both) {
    entries.push_back({kStereoSwitch, Glyph::line, theme().warning,
                       static_cast<int>(stereo_matches(report).size()),
                       "Joins the two measurements of a landmark that is used in both images."});
  }
  const int anchors = count([](const FeatureReport& feature) { return feature.anchor; });
  if (anchors > 0 || scene.has_anchors) {
    entries.push_back({kAnchors, Glyph::square, ink, anchors,
                       "Fixed points of the global map, which are measured and not estimated."});
  }
  if (has_layers(scene)) {
    entries.push_back({kLayers,
                       Glyph::square,
                       report.switching ? theme().run(scene.slot) : ink,
                       {},
                       "The boundary layer: a box of ±ψ about each prediction. One that varies "
                       "with time is dashed when it is past its limit."});
  }
  const int invalid = count([](const FeatureReport& feature) {
    return feature.predicted && !principal_axes(feature.innovation_covariance);
  });
  if (invalid > 0) {
    entries.push_back({kInvalid, Glyph::star, theme().highlight, invalid,
                       "Zero, not finite or indefinite, so there is no ellipse to draw."});
  }
  return entries;
}

/// The entries of the whole frame's legend that one stage has use for, and its own.
std::vector<LegendEntry> stage_legend(const CameraScene& scene, bool both) {
  std::vector<LegendEntry> entries = feature_legend(scene, *scene.report, both);
  const auto label_of = [](Verdict verdict) {
    return kVerdictLooks.at(static_cast<std::size_t>(verdict)).label;
  };
  const char* accepted = label_of(Verdict::accepted);
  const std::array<QStringList, kFrameStages.size()> labels{
      {{kPredictions, kEllipses, kInvalid},
       {kMatchedLook.label, label_of(Verdict::not_found), kPredictions, kEllipses, kMatches,
        kAnchors, kInvalid},
       {accepted, label_of(Verdict::gated_out), kPredictions, kEllipses, kMatches, kAnchors,
        kInvalid},
       {accepted, kPredictions, kCorrected, kAnchors, kLayers, kInvalid}}};
  // Until the gate, the count of the accepted is that of all that are still in the running.
  const std::optional<int> running = entries.front().count;
  entries.insert(entries.begin(), {kMatchedLook.label, kMatchedLook.glyph,
                                   theme().*kMatchedLook.color, running, kMatchedLook.help});
  entries.push_back(
      {kCorrected,
       Glyph::ring,
       theme().warning,
       {},
       "Where the corrected state puts each landmark, with a line from its prediction."});
  std::erase_if(entries, [&](const LegendEntry& entry) {
    return !labels.at(static_cast<std::size_t>(*scene.stage)).contains(entry.label);
  });
  for (LegendEntry& entry : entries) {
    if (entry.label != kPredictions && entry.label != kEllipses) continue;
    if (scene.stage != FrameStage::gate) entry.color = theme().*kPredictedLook.color;
    if (scene.stage == FrameStage::predict && entry.label == kPredictions) entry.count = running;
  }
  return entries;
}

}  // namespace

std::vector<StereoMatch> stereo_matches(const FrameReport& report) {
  std::array<std::map<FeatureId, QPointF>, 2> pixels;
  for (const FeatureReport& feature : report.features) {
    const bool used = feature.verdict == Verdict::accepted || feature.verdict == Verdict::added;
    if (!used || !feature.measured || feature.camera >= pixels.size()) continue;
    pixels[feature.camera][feature.id] = {feature.measured->x(), feature.measured->y()};
  }
  std::vector<StereoMatch> matches;
  for (const auto& [id, right] : pixels[1]) {
    const auto left = pixels[0].find(id);
    if (left != pixels[0].end()) matches.push_back({id, left->second, right});
  }
  return matches;
}

std::vector<LegendEntry> overlay_legend(const CameraScene& scene, bool both) {
  if (scene.stage) return stage_legend(scene, both);
  static const FrameReport kNoReport;
  const FrameReport& report = scene.report ? *scene.report : kNoReport;
  std::vector<LegendEntry> entries;
  if (scene.has_features) entries = feature_legend(scene, report, both);
  if (scene.has_particles) {
    // The room is better spent on the matches than on an entry that stays at zero.
    if (report.candidates.empty())
      std::erase_if(entries, [](const LegendEntry& entry) { return entry.label == kCandidates; });
    const auto cloud = report.parts.find<ParticleReport>();
    const auto count = [&](bool kept) {
      return cloud ? static_cast<int>(std::ranges::count(cloud->matches, kept, &PixelMatch::inlier))
                   : 0;
    };
    entries.push_back(
        {kKept, Glyph::line, theme().axes[2], count(true),
         "From the last image to this one: the matches that were kept for the homography."});
    entries.push_back({kThrownOut, Glyph::ring, theme().failure, count(false),
                       "Matches with the last image that were removed before the homography."});
  }
  if (scene.has_depths) {
    const auto dense = report.parts.find<DenseReport>();
    entries.push_back({kDepthSwitch, Glyph::dot, color_at(ColorScale::rising, 0.5),
                       dense ? static_cast<int>(dense->samples.size()) : 0,
                       "The keyframe's pixels that have a depth, where this frame sees them. The "
                       "heading chooses what their colours show."});
  }
  for (const RunOverlay& other : scene.others) {
    entries.push_back({other.name,
                       Glyph::ellipse,
                       faded(theme().run(other.slot), other.ghost ? 0.45 : 1),
                       {},
                       "This run's predictions and layers.",
                       !other.ghost});
  }
  return entries;
}

void paint_overlay(QPainter& painter, const QTransform& view_from_image, const CameraScene& scene,
                   const Legend& switches) {
  const OverlayPainter paint(painter, view_from_image, switches, scene);
  const Theme& bright = theme(ThemeMode::dark);
  for (const RunOverlay& other : scene.others) {
    if (!other.report || !switches.is_on(other.name)) continue;
    const QColor color = faded(bright.run(other.slot), other.ghost ? 0.35 : 0.55);
    for (const FeatureReport& feature : other.report->features) {
      if (!scene.shows(feature)) continue;
      paint.layer(feature, *other.report, color, false);
      paint.prediction(feature, ellipse_sigma(*other.report), color);
    }
  }
  if (!scene.report) return;
  if (scene.camera == 0 && !scene.stage) {
    paint.candidates(*scene.report);
    if (const auto cloud = scene.report->parts.find<ParticleReport>())
      paint.frame_matches(cloud->matches);
  }
  for (const Trail& trail : scene.trails) paint.trail(trail, trail.id == scene.selected);
  for (const FeatureReport& feature : scene.report->features) {
    if (!scene.shows(feature)) continue;
    paint.verdict(feature, *scene.report, bright.run(scene.slot), feature.id == scene.selected);
    if (feature.id == scene.selected) paint.selection(feature);
  }
}

const FeatureReport* feature_at(QPointF pointer, const QTransform& view_from_image,
                                const CameraScene& scene, const Legend& switches) {
  if (!scene.report) return nullptr;
  const FeatureReport* nearest = nullptr;
  NearestMark search(pointer, 12);
  for (const FeatureReport& feature : scene.report->features) {
    if (!scene.shows(feature) || !switches.is_on(look_of(feature, scene.stage).label)) continue;
    for (const auto& pixel : {feature.measured, feature.predicted}) {
      if (search.improved_by(mapped(view_from_image, pixel))) nearest = &feature;
    }
  }
  return nearest;
}

}  // namespace slamscope
