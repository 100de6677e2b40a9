#include "core/io/tables/result_table.h"

#include <gmock/gmock.h>

#include "core/io/text/text_escapes.h"
#include "tests/support/refusal.h"

namespace slamscope {
namespace {

TEST(UsersText, IsNoFormulaInASpreadsheet) {
  EXPECT_EQ(csv_text("a, \"b\"\nc"), "\"a, \"\"b\"\" c\"");
  EXPECT_EQ(csv_text("=1+1"), "\"'=1+1\"");
  EXPECT_EQ(csv_text("\t@SUM(1)"), "\" '@SUM(1)\"");
  EXPECT_EQ(csv_text("a;-2"), "\"a;'-2\"");
  EXPECT_EQ(csv_of({{"x", "=y"}, {{-0.5, std::int64_t{1} << 60}, {std::nan(""), {}}}}),
            "x,\"'=y\"\n-0.5,1152921504606846976\n,\n");
}

TEST(UsersText, IsNoCommandInLatexHtmlOrAShell) {
  EXPECT_EQ(latex_text("[\\input{a_b}] 5% ψ é 字\xff"),
            "{[}\\textbackslash{}input\\{a\\_b\\}] 5\\% $\\psi$ é {[}U+5B57]{[}U+FFFD]");
  EXPECT_THAT(latex_of({{"run", "ATE"}, {{"a&b", 1.234e7}}}),
              testing::HasSubstr("a\\&b & $1.23 \\times 10^{7}$ \\\\"));
  EXPECT_EQ(html_text("<a href='x'>&"), "&#60;a href=&#39;x&#39;&#62;&#38;");
  EXPECT_EQ(shell_word("it's $HOME"), "'it'\\''s $HOME'");
  EXPECT_THAT(refusal_of([] { shell_word("a\nb"); }), testing::HasSubstr("line break"));
}

}  // namespace
}  // namespace slamscope
