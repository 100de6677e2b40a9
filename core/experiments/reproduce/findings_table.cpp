#include "core/experiments/reproduce/findings_table.h"

#include <algorithm>
#include <map>
#include <utility>

#include <fmt/core.h>

#include "core/io/result_table.h"
#include "core/io/text.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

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
