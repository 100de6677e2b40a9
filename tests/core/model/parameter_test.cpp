#include <gmock/gmock.h>

#include "core/model/input_error.h"
#include "core/model/parameter_binder.h"

namespace slamscope {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

struct Options {
  enum class Shape { round, square };
  double sigma = 3;
  int count = 5;
  Shape shape = Shape::square;

  void declare(ParameterBinder& bind) {
    bind(sigma, {.key = "gate.sigma", .min = 0.5, .max = 10});
    bind(count, {.key = "map.count", .min = 1, .max = 9});
    bind(shape, {.key = "gate.shape", .choices = {"round", "square"}});
  }
};

const std::vector<Parameter> kDeclared = parameters_of(Options{});

TEST(Parameters, FieldsGiveDefaultsAndTakeValues) {
  EXPECT_EQ(format_value(kDeclared[2].default_value), "square");
  const Options set = with_values(Options{}, {{"gate.sigma", 2.5}, {"gate.shape", "round"}});
  EXPECT_EQ(set.sigma, 2.5);
  EXPECT_EQ(set.count, 5);
  EXPECT_EQ(set.shape, Options::Shape::round);
}

TEST(Parameters, NumbersSurviveTextExactly) {
  const ParameterValue value = 1 + 1.0 / 3;
  EXPECT_EQ(parse_value(kDeclared[0], format_value(value)), value);
}

TEST(Parameters, BadValuesAreRefusedWithTheRange) {
  for (const char* text : {"11", "nan", "2,5", "", "3px"}) {
    EXPECT_THAT([&] { parse_value(kDeclared[0], text); },
                ThrowsMessage<InputError>(HasSubstr("0.5 to 10")));
  }
  EXPECT_THAT([] { parse_value(kDeclared[1], "2.5"); },
              ThrowsMessage<InputError>(HasSubstr("whole number")));
  EXPECT_THAT([] { parse_value(kDeclared[2], "oval"); },
              ThrowsMessage<InputError>(HasSubstr("round or square")));
}

TEST(Parameters, AnUnknownKeyIsRefusedWithTheNearest) {
  EXPECT_THAT([] { find_parameter(kDeclared, "gate.sgima"); },
              ThrowsMessage<InputError>(HasSubstr("'gate.sigma'")));
}

}  // namespace
}  // namespace slamscope
