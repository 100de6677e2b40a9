#pragma once

#include <filesystem>

#include "core/experiments/reproduce/finding.h"

namespace slamscope {

struct PaperFindings {
  std::string citation;
  Findings findings;
};

/// Those of one claim together, in the order in which the claims first come.
Findings by_claim(Findings findings);

/// In the format that the extension of `file` names. Throws InputError if it names none.
std::string findings_text(std::span<const PaperFindings> papers, const std::filesystem::path& file);

}  // namespace slamscope
