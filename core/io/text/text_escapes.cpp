#include "core/io/text/text_escapes.h"

#include <algorithm>
#include <map>

#include <fmt/core.h>

#include "core/io/text/text.h"
#include "core/io/text/text_encoding.h"
#include "core/model/input_error.h"

namespace slamscope {
namespace {

constexpr char32_t kReplacement = 0xFFFD;

/// Takes the first character off `text`, or one byte if that is not UTF-8.
char32_t take_character(std::string_view& text) {
  const std::size_t length = utf8_length(text);
  const auto byte = [whole = text](std::size_t i) { return static_cast<unsigned char>(whole[i]); };
  text.remove_prefix(std::max<std::size_t>(length, 1));
  if (length == 0) return kReplacement;
  char32_t code = length == 1 ? byte(0) : byte(0) & (0x7FU >> length);
  for (std::size_t i = 1; i < length; ++i) code = code << 6 | (byte(i) & 0x3FU);
  return code;
}

/// The letters beyond ASCII that LaTeX's default font encoding has.
bool is_plain_latex_letter(char32_t code) {
  constexpr std::u32string_view kLetters =
      U"ÀÁÂÃÄÅÆÇÈÉÊËÌÍÎÏÑÒÓÔÕÖØÙÚÛÜÝßàáâãäåæçèéêëìíîïñòóôõöøùúûüýÿĆćČčĚěĞğŁłŃńŇňŐőŒœŘřŚśŞşŠšŮůŰűŹźŻ"
      U"żŽž";
  return kLetters.find(code) != std::u32string_view::npos;
}

const std::map<char32_t, std::string_view>& latex_spellings() {
  static const std::map<char32_t, std::string_view> spellings{
      {U'\\', "\\textbackslash{}"},
      {U'{', "\\{"},
      {U'}', "\\}"},
      {U'$', "\\$"},
      {U'&', "\\&"},
      {U'#', "\\#"},
      {U'%', "\\%"},
      {U'_', "\\_"},
      {U'^', "\\textasciicircum{}"},
      {U'~', "\\textasciitilde{}"},
      {U'<', "\\textless{}"},
      {U'>', "\\textgreater{}"},
      {U'|', "\\textbar{}"},
      {U'`', "{`}"},
      // After the \\ that ends a row, these two would be its arguments.
      {U'[', "{[}"},
      {U'*', "{*}"},
      {U'ψ', "$\\psi$"},
      {U'γ', "$\\gamma$"},
      {U'σ', "$\\sigma$"},
      {U'χ', "$\\chi$"},
      {U'μ', "$\\mu$"},
      {U'λ', "$\\lambda$"},
      {U'Δ', "$\\Delta$"},
      {U'°', "$^\\circ$"},
      {U'±', "$\\pm$"},
      {U'×', "$\\times$"},
      {U'²', "$^2$"},
      {U'−', "$-$"},
      {U'–', "--"},
      {U'—', "---"},
      {U'…', "\\dots{}"}};
  return spellings;
}

}  // namespace

std::string csv_text(std::string_view text) {
  if (text.empty()) return "";
  std::string cell = "\"";
  bool at_start = true;
  for (const char letter : text) {
    if (at_start && std::string_view("=+-@").find(letter) != std::string_view::npos) cell += '\'';
    const bool blank = static_cast<unsigned char>(letter) <= ' ';
    // Where the list separator is a semicolon, a spreadsheet begins a cell after each.
    at_start = letter == ';' || (at_start && (blank || letter == '"'));
    if (letter == '"') cell += '"';
    cell += blank ? ' ' : letter;
  }
  return cell + '"';
}

std::string latex_text(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const std::string_view before = text;
    const char32_t code = take_character(text);
    if (const auto known = latex_spellings().find(code); known != latex_spellings().end()) {
      result += known->second;
    } else if (code < U' ' || code == 0x7F) {
      result += ' ';
    } else if (code < 0x7F) {
      result += before.front();
    } else if (is_plain_latex_letter(code)) {
      result += before.substr(0, before.size() - text.size());
    } else {
      result += fmt::format("{{[}}U+{:04X}]", static_cast<unsigned>(code));
    }
  }
  return result;
}

std::string html_text(std::string_view text) {
  std::string result;
  for (const char letter : text) {
    if (std::string_view("&<>\"'").find(letter) == std::string_view::npos) {
      result += letter;
    } else {
      result += fmt::format("&#{};", static_cast<int>(letter));
    }
  }
  return result;
}

std::string shell_word(std::string_view text) {
  if (text.find_first_of("\n\r") != std::string_view::npos) {
    throw InputError(excerpt(text) + " has a line break, so no job script can name it; rename it");
  }
  std::string word = "'";
  for (const char letter : text) word += letter == '\'' ? "'\\''" : std::string(1, letter);
  return word + '\'';
}

}  // namespace slamscope
