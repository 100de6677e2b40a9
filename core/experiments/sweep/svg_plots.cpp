#include "core/experiments/sweep/svg_plots.h"

#include <array>
#include <cmath>

#include <fmt/format.h>

#include "core/io/tables/result_table.h"
#include "core/io/text/text_escapes.h"

namespace slamscope {
namespace {

constexpr double kWidth = 560;
constexpr double kHeight = 340;
/// Okabe and Ito's, for colour-blind readers.
constexpr std::array kLineColours{"#0072b2", "#e69f00", "#009e73", "#cc79a7", "#56b4e9", "#d55e00"};

struct PlotBox {
  double left, top, right, bottom;

  double x(double share) const { return std::lerp(left, right, share); }
  double y(double share) const { return std::lerp(bottom, top, share); }
};

/// The middle of one of `count` equal slots.
double slot(std::size_t index, std::size_t count) {
  return (static_cast<double>(index) + 0.5) / static_cast<double>(count);
}

std::string picture(double height, const std::string& content) {
  return fmt::format("<svg viewBox='0 0 {} {}' role='img'>\n{}</svg>\n", kWidth, height, content);
}

std::string text(double x, double y, std::string_view words, std::string_view anchor = "middle",
                 std::string_view more = "") {
  return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}' {}>{}</text>\n", x, y + 4,
                     anchor, more, html_text(words));
}

std::string upright_text(double x, double y, std::string_view words) {
  return text(x, y, words, "middle", fmt::format("transform='rotate(-90 {} {})'", x, y));
}

std::string line(double x1, double y1, double x2, double y2, std::string_view look) {
  return fmt::format("<path d='M{:.1f} {:.1f}L{:.1f} {:.1f}' {}/>\n", x1, y1, x2, y2, look);
}

/// A cross where a job diverged, else a dot.
std::string mark(double x, double y, const PointScore& score, std::string_view colour) {
  const std::string shape =
      score.diverged > 0 ? "m-4-4l8 8m0-8l-8 8" : "m-2.5 0a2.5 2.5 0 1 0 0-.01";
  return fmt::format(
      "<path d='M{:.1f} {:.1f}{}' stroke='{}' fill='{}' "
      "stroke-width='2'><title>{}</title></path>\n",
      x, y, shape, colour, colour, describe_score(score));
}

std::string labels_across(const PlotBox& box, const SweepAxis& axis) {
  std::string svg = text(box.x(0.5), box.bottom + 32, axis.key);
  const std::size_t count = axis.values.size();
  for (std::size_t i = 0; i < count; i += 1 + (count - 1) / 10)
    svg += text(box.x(slot(i, count)), box.bottom + 13, axis.values[i]);
  return svg;
}

/// Viridis, from its light end for 0.
std::string heat_colour(double share) {
  constexpr std::array<std::array<double, 3>, 5> kStops{
      {{253, 231, 37}, {94, 201, 98}, {33, 145, 140}, {59, 82, 139}, {68, 1, 84}}};
  const auto below = std::min<std::size_t>(static_cast<std::size_t>(4 * share), 3);
  std::string colour = "#";
  for (std::size_t i = 0; i < 3; ++i) {
    colour += fmt::format("{:02x}", std::lround(std::lerp(kStops[below][i], kStops[below + 1][i],
                                                          4 * share - static_cast<double>(below))));
  }
  return colour;
}

std::string rectangle(const PlotBox& box, std::string_view colour, std::string_view tip = "") {
  return fmt::format(
      "<rect x='{:.1f}' y='{:.1f}' width='{:.1f}' height='{:.1f}' "
      "fill='{}'><title>{}</title></rect>\n",
      box.left, box.top, box.right - box.left, box.bottom - box.top, colour, html_text(tip));
}

std::string colour_bar(const PlotBox& bar, const ValueScale& scale) {
  constexpr double kBands = 40;
  std::string svg;
  for (int band = 0; band < kBands; ++band) {
    svg += rectangle({bar.left, bar.y((band + 1) / kBands), bar.right, bar.y(band / kBands) + 0.5},
                     heat_colour((band + 0.5) / kBands));
  }
  for (const double tick : scale.ticks())
    svg += text(bar.right + 4, bar.y(scale.share(tick)), fmt::format("{:.6g}", tick), "start");
  return svg;
}

ValueScale scale_of(std::span<const ScoreLine> lines) {
  std::vector<PointScore> all;
  for (const ScoreLine& each : lines) all.insert(all.end(), each.scores.begin(), each.scores.end());
  return scale_for(all, true);
}

std::string curve(const PlotBox& box, const ValueScale& scale, std::span<const PointScore> scores,
                  std::string_view colour) {
  std::string path;
  std::string marks;
  for (std::size_t i = 0; i < scores.size(); ++i) {
    const auto& median = scores[i].median;
    if (!median) continue;
    const double x = box.x(slot(i, scores.size()));
    const double y = box.y(scale.share(median->value));
    path += fmt::format("{}{:.1f} {:.1f}", i > 0 && scores[i - 1].median ? 'L' : 'M', x, y);
    marks += line(x, box.y(scale.share(median->low)), x, box.y(scale.share(median->high)),
                  fmt::format("stroke='{}' stroke-width='5' opacity='.3'", colour)) +
             mark(x, y, scores[i], colour);
    if (scores.size() == 1)
      marks += line(box.left, y, box.right, y,
                    fmt::format("stroke='{}' stroke-dasharray='5 4'", colour));
  }
  return fmt::format("<path d='{}' stroke='{}' stroke-width='1.6' fill='none'/>\n{}", path, colour,
                     marks);
}

}  // namespace

std::string describe_score(const PointScore& score) {
  if (!score.median) return "–";
  const auto [value, low, high] = *score.median;
  if (std::isinf(value)) return "no result";
  if (low == high) return short_number(value);
  return fmt::format("{} ({} to {})", short_number(value), short_number(low),
                     std::isinf(high) ? "∞" : short_number(high));
}

std::string dot_plot_svg(std::span<const ScoreLine> lines, const std::string& measure) {
  const PlotBox box{150, 8, kWidth - 24, 8 + 32 * static_cast<double>(lines.size())};
  const ValueScale scale = scale_of(lines);
  std::string svg = text(box.x(0.5), box.bottom + 32, measure);
  for (const double tick : scale.ticks()) {
    const double x = box.x(scale.share(tick));
    svg += line(x, box.top, x, box.bottom, "class='grid'") +
           text(x, box.bottom + 13, fmt::format("{:.6g}", tick));
  }
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const double y = box.y(1 - slot(i, lines.size()));
    const PointScore& score = lines[i].scores.front();
    const char* colour = kLineColours[i % kLineColours.size()];
    svg += text(box.left - 12, y, lines[i].label, "end");
    if (!score.median) continue;
    for (const double value : score.values) {
      if (value < scale.low || value > scale.high) continue;
      svg += fmt::format("<circle cx='{:.1f}' cy='{:.1f}' r='1.8' fill='#888'/>\n",
                         box.x(scale.share(value)), y + 9);
    }
    svg += line(box.x(scale.share(score.median->low)), y, box.x(scale.share(score.median->high)), y,
                fmt::format("stroke='{}' stroke-width='5' opacity='.3'", colour)) +
           mark(box.x(scale.share(score.median->value)), y, score, colour);
  }
  return picture(box.bottom + 46, svg);
}

std::string curves_svg(const SweepAxis& across, std::span<const ScoreLine> lines,
                       const std::string& measure) {
  const double legend = 16 * static_cast<double>(lines.size());
  const PlotBox box{72, legend + 16, kWidth - 12, legend + kHeight - 80};
  const ValueScale scale = scale_of(lines);
  std::string svg = labels_across(box, across) + upright_text(10, box.y(0.5), measure);
  for (const double tick : scale.ticks()) {
    const double y = box.y(scale.share(tick));
    svg += line(box.left, y, box.right, y, "class='grid'") +
           text(box.left - 6, y, fmt::format("{:.6g}", tick), "end");
  }
  for (std::size_t i = 0; i < lines.size(); ++i) {
    const char* colour = kLineColours[i % kLineColours.size()];
    const double y = 8 + 16 * static_cast<double>(i);
    svg += rectangle({box.left, y - 2, box.left + 16, y + 2}, colour) +
           text(box.left + 22, y, lines[i].label, "start") +
           curve(box, scale, lines[i].scores, colour);
  }
  return picture(box.bottom + 46, svg);
}

std::string heat_map_svg(const SweepAxis& across, const SweepAxis& up,
                         std::span<const PointScore> scores, const std::string& title) {
  const PlotBox box{72, 26, kWidth - 76, kHeight - 46};
  const ValueScale scale = scale_for(scores, false);
  const std::size_t columns = across.values.size();
  const std::size_t rows = up.values.size();
  const double half_width = (box.right - box.left) / static_cast<double>(2 * columns);
  const double half_height = (box.bottom - box.top) / static_cast<double>(2 * rows);
  std::string svg = text(box.left, 10, title, "start") + labels_across(box, across) +
                    upright_text(10, box.y(0.5), up.key) +
                    colour_bar({box.right + 12, box.top, box.right + 24, box.bottom}, scale);
  for (std::size_t row = 0; row < rows; row += 1 + (rows - 1) / 16)
    svg += text(box.left - 6, box.y(slot(row, rows)), up.values[row], "end");
  for (std::size_t i = 0; i < scores.size(); ++i) {
    if (!scores[i].median) continue;
    const double x = box.x(slot(i / rows, columns));
    const double y = box.y(slot(i % rows, rows));
    const double value = scores[i].median->value;
    svg += rectangle({x - half_width, y - half_height, x + half_width, y + half_height},
                     heat_colour(scale.share(value)),
                     fmt::format("{}={}, {}={}: {}", across.key, across.values[i / rows], up.key,
                                 up.values[i % rows], describe_score(scores[i])));
    std::string words =
        columns <= 10 && rows <= 16 && std::isfinite(value) ? short_number(value) : "";
    if (scores[i].diverged > 0) words += "×";
    svg += text(x, y, words, "middle",
                scale.share(value) > 0.45 ? "class='on-dark'" : "class='on-light'");
  }
  return picture(kHeight, svg);
}

}  // namespace slamscope
