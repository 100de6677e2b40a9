#include "widgets/inspector/stage_page.h"

#include <Eigen/LU>

#include "core/model/stage_report.h"
#include "widgets/camera/verdict_look.h"
#include "widgets/style/text.h"

namespace slamscope {
namespace {

struct Unit {
  QString suffix;
  double factor = 1;
};

/// The one in which a value of this size reads best.
Unit unit_for(std::string_view unit, double size, bool metric) {
  if (unit == "rad") return {"°", 1 / kDegree};
  if (unit == "share") return {" %", 100};
  if (unit == "s" && size < 1) return {" ms", 1000};
  if (unit.starts_with('m') && !metric) return {" units" + to_qt(unit.substr(1))};
  if (unit.starts_with('m') && size < 1) return {" m" + to_qt(unit), 1000};
  return {unit.empty() ? "" : " " + to_qt(unit)};
}

/// With as many digits as it takes to show the change, within reason.
QString change_text(double before, double after) {
  const double size = std::max(std::abs(before), std::abs(after));
  if (!std::isfinite(size) || size < 1e-3 || size > 1e6)
    return rounded(before) + " → " + rounded(after);
  int decimals = std::max(0, 2 - static_cast<int>(std::floor(std::log10(size))));
  for (int more = 0; more < 2 && before != after; ++more) {
    if (fixed(before, decimals) == fixed(after, decimals)) ++decimals;
  }
  return fixed(before, decimals) + " → " + fixed(after, decimals);
}

StageRow row_of(const StageReport::Number& number, bool metric) {
  const StageQuantity& quantity = *number.quantity;
  const Unit unit = unit_for(quantity.unit, std::fmax(number.value, number.before), metric);
  const double value = unit.factor * number.value;
  return {to_qt(quantity.label), to_qt(quantity.symbol),
          (std::isnan(number.before) ? rounded(value)
                                     : change_text(unit.factor * number.before, value)) +
              unit.suffix,
          to_qt(quantity.help)};
}

std::vector<StageRow> rows_of(const StageReport& stages, FrameStage stage, bool metric) {
  std::vector<StageRow> rows;
  for (const StageReport::Number& number : stages.numbers) {
    if (number.quantity->stage == stage) rows.push_back(row_of(number, metric));
  }
  return rows;
}

QString pair_text(const Vec2f& pair, int decimals, const char* unit = " px") {
  return fixed(pair.x(), decimals) + ", " + fixed(pair.y(), decimals) + unit;
}

StageRow covariance_row(const Mat2f& s) {
  return {
      "Covariance", "S",
      QString("[%1  %2;  %2  %3] px²").arg(fixed(s(0, 0), 2), fixed(s(0, 1), 2), fixed(s(1, 1), 2)),
      "Of the innovation, row by row. It is the ellipse in the camera view."};
}

std::vector<StageRow> correction_rows(const FeatureReport& feature, const StageRow& innovation) {
  std::vector<StageRow> rows{innovation};
  if (feature.posterior_error) {
    rows.push_back({"Left over", "", pair_text(*feature.posterior_error, 2),
                    "Measured minus predicted again, from the corrected state."});
  }
  if (feature.switching_gain && feature.verdict == Verdict::accepted) {
    rows.push_back({"Gain", "D", pair_text(*feature.switching_gain, 2, ""), "In u and in v."});
    rows.push_back({"Layer", "", pair_text(*feature.boundary_layer, 2),
                    "The half-widths of its boundary layer."});
  }
  return rows;
}

std::vector<StageRow> feature_rows(const FeatureReport& feature, FrameStage stage,
                                   const StageReport& stages, double gate) {
  const Mat2f& s = feature.innovation_covariance;
  const StageRow predicted{"Predicted", R"(\hat{z})", pair_text(*feature.predicted, 1), "u and v."};
  if (stage == FrameStage::predict || !feature.measured) return {predicted, covariance_row(s)};
  const Vec2f e = *feature.measured - *feature.predicted;
  const StageRow innovation{"Innovation", "e", pair_text(e, 2), "Measured minus predicted."};
  if (stage == FrameStage::associate) {
    return {predicted, {"Measured", "z", pair_text(*feature.measured, 1), "u and v."}, innovation};
  }
  if (stage == FrameStage::correct || !stages.gates_innovations)
    return correction_rows(feature, innovation);
  const double distance = std::sqrt(e.dot(s.inverse() * e));
  const QString against = gate > 0 ? (distance <= gate ? " ≤ " : " > ") + rounded(gate) : "";
  return {innovation,
          {"Distance", "d", fixed(distance, 2) + against,
           "Its Mahalanobis distance, against the gate."},
          covariance_row(s)};
}

/// No more than is known at this stage.
QString fate_of(const FeatureReport& feature, FrameStage stage) {
  if (stage == FrameStage::predict) return {};
  if (stage == FrameStage::associate && feature.measured) return "matched";
  return QString(look_of(feature).label).toLower();
}

/// One for each image that it is expected in.
StagePage feature_sections(const FrameReport& report, const StageReport& stages, FrameStage stage,
                           FeatureId id) {
  const QString heading = QString("Feature %1").arg(id);
  const bool stereo = std::ranges::count(report.features, 1, &FeatureReport::camera) > 0;
  StagePage sections;
  QString absence = "not predicted in this frame";
  for (const FeatureReport& reported : report.features) {
    if (reported.id != id) continue;
    if (reported.verdict == Verdict::added) absence = "added after the correction";
    const std::optional<FeatureReport> feature = stages.at_gate(reported);
    if (!feature) continue;
    const bool told = stage >= (feature->measured ? FrameStage::gate : FrameStage::associate);
    const char* side = feature->camera == 0 ? ", left" : ", right";
    sections.push_back({.heading = heading + (stereo ? side : ""),
                        .aside = fate_of(*feature, stage),
                        .text = told ? to_qt(feature->reason) : "",
                        .rows = feature_rows(*feature, stage, stages, report.gate_sigma)});
  }
  if (sections.empty()) sections.push_back({heading, absence});
  return sections;
}

StageSection head_of(const StageReport& stages, FrameStage stage) {
  const StageReport::Step& step = stages.step(stage);
  return {title_of(stage), step.method != nullptr ? to_qt(step.method->title) : "none"};
}

StagePage overview(const StageReport& stages, bool metric) {
  constexpr std::size_t kRows = 2;
  StagePage page;
  for (const FrameStage stage : kFrameStages) {
    std::vector<StageRow>& rows = page.emplace_back(head_of(stages, stage)).rows;
    rows = rows_of(stages, stage, metric);
    rows.resize(std::min(rows.size(), kRows));
  }
  return page;
}

}  // namespace

QString title_of(FrameStage stage) {
  constexpr std::array kTitles{"Prediction", "Association", "Gating", "Correction"};
  return kTitles.at(static_cast<std::size_t>(stage));
}

StagePage stage_page(const FrameReport& report, std::optional<FrameStage> stage,
                     std::optional<int> feature) {
  const auto stages = report.parts.find<StageReport>();
  if (!stage) return overview(*stages, report.metric);
  const StageReport::Step& step = stages->step(*stage);
  StageSection head = head_of(*stages, *stage);
  if (step.method == nullptr) {
    head.text = to_qt(step.note);
    return {head};
  }
  head.text = to_qt(step.method->summary);
  head.note = to_qt(step.note);
  for (const std::string_view equations : {step.method->equations, step.more[0], step.more[1]})
    head.equations << to_qt(equations).split(';', Qt::SkipEmptyParts);

  StagePage page{head};
  if (feature) {
    std::ranges::move(feature_sections(report, *stages, *stage, *feature),
                      std::back_inserter(page));
    page.push_back({.heading = "The whole frame"});
  }
  page.back().rows = rows_of(*stages, *stage, report.metric);
  return page;
}

}  // namespace slamscope
