#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "core/experiments/trials/intervals.h"

namespace slamscope {

enum class Outcome { holds, does_not_hold, inconclusive };

std::string_view name_of(Outcome outcome);

/// What a claim says of a figure. It holds if the figure's whole interval lies in `confirming`,
/// and does not if the interval misses `tenable`, which is looked at first.
struct Criterion {
  struct Range {
    double low;
    double high;
  };

  Range confirming;
  Range tenable;

  Outcome judge(const Estimate& figure) const;
};

/// For a ratio that a paper puts at `claimed`, above or below 1. It holds if the gain is certain,
/// and does not if even half of the claimed gain, on a logarithmic scale, is ruled out.
Criterion gain_of(double claimed);
Criterion between(double low, double high);
Criterion at_most(double limit);
Criterion at_least(double limit);

/// One claim, tested on one kind of data.
struct Finding {
  std::string claim;
  std::string setting;  ///< The data, the runs, and how many trials.
  std::string papers_figure;
  std::string our_figure;
  Outcome outcome = Outcome::inconclusive;
};

using Findings = std::vector<Finding>;

/// "0.53 (0.41 to 0.68)", with `unit` after the first number.
std::string describe(const Estimate& figure, std::string_view unit = "");

struct PaperFindings {
  std::string citation;
  Findings findings;
};

/// Those of one claim together, in the order in which the claims first come.
Findings by_claim(Findings findings);

/// In the format that the extension of `file` names. Throws InputError if it names none.
std::string findings_text(std::span<const PaperFindings> papers, const std::filesystem::path& file);

}  // namespace slamscope
