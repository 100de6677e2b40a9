#pragma once

#include <string>
#include <string_view>

// A user's text, written so that the program which opens the file takes it for text and no more.

namespace slamscope {

/// A quoted cell on one line. An apostrophe stands before what a spreadsheet would calculate.
std::string csv_text(std::string_view text);

/// For text mode, needing no package. What pdfLaTeX cannot set is given by its code point.
std::string latex_text(std::string_view text);

/// For an element's content or a quoted attribute.
std::string html_text(std::string_view text);

/// One word of a POSIX shell, on one line. Throws InputError if `text` has a line break.
std::string shell_word(std::string_view text);

}  // namespace slamscope
