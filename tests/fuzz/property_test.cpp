#include <gtest/gtest.h>

#include "core/model/random.h"
#include "tests/fuzz/targets.h"

namespace slamscope {
namespace {

std::string mutated(std::string input, Random& random) {
  using namespace std::string_view_literals;
  constexpr std::array kTokens{"nan"sv,
                               "1e308"sv,
                               "-"sv,
                               "99999999999999999999"sv,
                               "\n"sv,
                               ","sv,
                               "\""sv,
                               "["sv,
                               "*a"sv,
                               "\0\0\0\0"sv,
                               "\xff\xff\xff\xff"sv,
                               "\xff\xff\xff\x7f"sv,
                               "\xf0\x7f"sv};
  for (int left = 1 + random.index(3); left > 0 && input.size() > 1; --left) {
    const std::size_t at = 1 + random.index(static_cast<int>(input.size()) - 1);
    const std::string_view token = kTokens.at(random.index(kTokens.size()));
    switch (random.index(6)) {
      case 0:
        input.resize(at);
        break;
      case 1:
        input.erase(at, 1 + random.index(20));
        break;
      case 2:
        input.insert(at, token);
        break;
      case 3:
        input.insert(at, input.substr(random.index(static_cast<int>(input.size())), 40));
        break;
      case 4:
        input.replace(at, token.size(), token);
        break;
      default:
        input[at] = static_cast<char>(input[at] ^ (1 << random.index(8)));
    }
  }
  return input;
}

class Parsers : public testing::TestWithParam<FuzzTarget> {};

TEST_P(Parsers, RefuseADamagedInputOrKeepTheirPromises) {
  constexpr int kInputs = 2000;
  const std::vector<std::string> seeds = GetParam().seeds();
  for (const std::string& seed : seeds)
    ASSERT_TRUE(GetParam().accepts(seed)) << testing::PrintToString(seed);
  Random random(1);
  int accepted = 0;
  for (int i = 0; i < kInputs; ++i) {
    const std::string input = mutated(seeds[i % seeds.size()], random);
    ASSERT_NO_THROW(accepted += GetParam().accepts(input) ? 1 : 0) << testing::PrintToString(input);
  }
  // The damage reaches both outcomes.
  EXPECT_GT(accepted, kInputs / 50);
  EXPECT_LT(accepted, kInputs - kInputs / 50);
}

INSTANTIATE_TEST_SUITE_P(Fuzz, Parsers,
                         testing::ValuesIn(fuzz_targets().begin(), fuzz_targets().end()),
                         [](const auto& test) { return std::string(test.param.name); });

}  // namespace
}  // namespace slamscope
