#include "core/estimators/lsd/alignment_stages.h"

#include "core/filtering/reports/stage_recorder.h"

namespace slamscope {
namespace {

constexpr StageMethod kConstantTwist{
    "Constant velocity",
    "The camera is taken to go on as it did. There is no covariance: this only starts the "
    "alignment.",
    R"(T^−_k = \text{exp}(ξ\,Δt)\,T_{k−1})"};
constexpr StageMethod kWarp{
    "Warping",
    "Nothing is matched. Each pixel p of the keyframe is carried into this image by its inverse "
    "depth d, and their grey values are compared.",
    R"(r_p = I(ω(p, d_p, T)) − (a\,I_\text{key}(p) + b))"};
constexpr StageMethod kHuberWeights{
    "Huber weights",
    "No pixel is refused, but one with a large residual counts less. The image is refused if too "
    "few fit.",
    R"(w_p = \text{min}(1, \frac{δ\,σ_p}{|r_p|}))"};
constexpr StageMethod kDirectAlignment{
    "Direct alignment",
    "Levenberg-Marquardt finds pose and brightness, from coarse to fine, warping and weighing anew "
    "at each step.",
    R"(T_k = \text{arg min}_T\,∑_p\,w_p\,\frac{r_p^2}{σ_p^2})"};

constexpr StageQuantity kPixelsWithDepth{FrameStage::associate, "Pixels with a depth", "", "",
                                         "In the keyframe."};
constexpr StageQuantity kPixelsInImage{FrameStage::associate, "In this image", "", "share",
                                       "The share of those that it holds, once it is aligned."};
constexpr StageQuantity kPixelsThatFit{
    FrameStage::gate, "Pixels that fit", "", "share",
    "Their residual is explained by the image's slope and noise."};
constexpr StageQuantity kLeastFitting{FrameStage::gate, "Needed", "", "share",
                                      "With less, tracking is lost."};
constexpr StageQuantity kHuber{FrameStage::gate, "Threshold", "δ", "",
                               "In standard deviations of a residual."};
constexpr StageQuantity kBrightness{FrameStage::correct, "Brightness", "a", "",
                                    "Against the keyframe's."};

}  // namespace

void report_alignment_stages(const AlignmentStory& story, FrameReport& report) {
  StageRecorder stages(Belief{story.before});
  stages.predicted(kConstantTwist, {story.predicted}, story.seconds);
  stages.step(FrameStage::associate).method = &kWarp;
  stages.set(kPixelsWithDepth, story.depths);
  stages.set(kPixelsInImage, story.overlap);
  stages.step(FrameStage::gate).method = &kHuberWeights;
  stages.set(kPixelsThatFit, story.fitting);
  stages.set(kLeastFitting, story.least_fitting);
  stages.set(kHuber, story.huber);
  if (story.aligned) {
    stages.corrected(kDirectAlignment, {*story.aligned});
    stages.set(kBrightness, story.brightness_gain);
  } else {
    stages.skip_from(FrameStage::correct,
                     "The image does not fit the keyframe, so the prediction stands.");
  }
  std::move(stages).add_to(report);
}

}  // namespace slamscope
