#include "core/experiments/reproduce/finding.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "core/io/tables/result_table.h"
#include "core/io/text/text.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

constexpr double kFar = std::numeric_limits<double>::infinity();

ResultTable table_of(std::span<const PaperFindings> papers) {
  ResultTable table{{"paper", "claim", "setting", "theirs", "ours", "outcome"}};
  for (const auto& [citation, findings] : papers) {
    for (const Finding& f : findings)
      table.rows.push_back({citation, f.claim, f.setting, f.papers_figure, f.our_figure,
                            std::string(name_of(f.outcome))});
  }
  return table;
}

std::string markdown_text(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("\\`*_[]<>|&~$").find(letter) != std::string_view::npos) result += '\\';
    result += letter == '\n' || letter == '\r' ? ' ' : letter;
  }
  return result;
}

std::string markdown_of(std::span<const PaperFindings> papers) {
  std::string text;
  for (const auto& [citation, findings] : papers) {
    text += fmt::format(
        "## {}\n\n| Claim | The paper | Tested on | Ours (95 % interval) | Outcome "
        "|\n|---|---|---|---|---|\n",
        citation);
    for (std::string_view last; const Finding& f : findings) {
      const bool repeats = std::exchange(last, f.claim) == f.claim;
      text += fmt::format("| {} | {} | {} | {} | {} |\n", repeats ? "" : f.claim,
                          repeats ? "" : f.papers_figure, markdown_text(f.setting), f.our_figure,
                          name_of(f.outcome));
    }
    text += '\n';
  }
  return text;
}

}  // namespace

std::string_view name_of(Outcome outcome) {
  if (outcome == Outcome::inconclusive) return "inconclusive";
  return outcome == Outcome::holds ? "holds" : "does not hold";
}

Outcome Criterion::judge(const Estimate& figure) const {
  if (figure.high < tenable.low || figure.low > tenable.high) return Outcome::does_not_hold;
  const bool inside = figure.low > confirming.low && figure.high < confirming.high;
  return inside ? Outcome::holds : Outcome::inconclusive;
}

Criterion gain_of(double claimed) {
  const double half = std::sqrt(claimed);
  return claimed < 1 ? Criterion{{-kFar, 1}, {-kFar, half}} : Criterion{{1, kFar}, {half, kFar}};
}

Criterion between(double low, double high) { return {{low, high}, {low, high}}; }
Criterion at_most(double limit) { return between(-kFar, limit); }
Criterion at_least(double limit) { return between(limit, kFar); }

std::string describe(const Estimate& figure, std::string_view unit) {
  const std::string value = short_number(figure.value) + std::string(unit);
  if (!std::isfinite(figure.high - figure.low)) return value + " (no interval)";
  return fmt::format("{} ({} to {})", value, short_number(figure.low), short_number(figure.high));
}

Findings by_claim(Findings findings) {
  std::map<std::string, std::size_t> order;
  for (const Finding& finding : findings) order.try_emplace(finding.claim, order.size());
  std::ranges::stable_sort(findings, {},
                           [&](const Finding& finding) { return order.at(finding.claim); });
  return findings;
}

std::string findings_text(std::span<const PaperFindings> papers,
                          const std::filesystem::path& file) {
  const std::string extension = lower_case(file.extension().string());
  if (extension == ".csv") return csv_of(table_of(papers));
  if (extension == ".tex") return latex_of(table_of(papers));
  if (extension == ".md") return markdown_of(papers);
  throw InputError(file, 0, "its name must end in .csv, .tex or .md");
}

}  // namespace slamscope
