#include <fmt/core.h>
#include <gmock/gmock.h>

#include "core/io/sensors/imu_file.h"
#include "core/io/tables/timed_rows.h"
#include "core/model/random.h"
#include "tests/support/refusal.h"
#include "tests/support/test_files.h"

namespace slamscope {
namespace {

using testing::AllOf;
using testing::ElementsAre;
using testing::HasSubstr;
using testing::IsEmpty;

constexpr Nanoseconds kFirstStamp = 1403636579913555712;
const std::string kHeader = "#timestamp [ns],a [m],b [m]\n";
const std::string kRow1 = "1403636579913555712,1.5,-2.25\n";
const std::string kRow2 = "1403636579918555712,2.5,0.001\n";
const std::string kRow3 = "1403636579923555712,3.5,400\n";
const std::string kRows = kRow1 + kRow2 + kRow3;
const std::string kClean = kHeader + kRows;

std::string replaced(std::string text, std::string_view from, std::string_view to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size())) {
    text.replace(at, from.size(), to);
  }
  return text;
}

std::string utf16(std::string_view ascii, bool little_endian) {
  std::string bytes;
  for (const char c : ascii) bytes += little_endian ? std::string{c, 0} : std::string{0, c};
  return bytes;
}

struct Table {
  std::string rows;  ///< In one spelling, whatever the file's was.
  std::vector<std::string> warnings;
};

Table read(const std::string& bytes) {
  const ScratchFolder folder;
  std::vector<Warning> warnings;
  const TextTable table(folder.write("data.csv", bytes), warnings);
  const TimedLayout layout{.columns = columns_after_time(table, 2, "time, a, b")};
  Table out;
  for (const TimedRow& row : read_timed_rows(table, layout, warnings).rows) {
    out.rows += fmt::format("{},{},{}\n", row.time, row.values[0], row.values[1]);
  }
  out.warnings = texts_of(warnings);
  return out;
}

std::string refusal(const std::string& bytes) {
  return refusal_of([&] { read(bytes); });
}

TEST(TextTable, ReadsEverySpellingTheSame) {
  const std::string german = replaced(replaced(kClean, ",", ";"), ".", ",");
  const std::vector<std::string> spellings = {
      kClean,
      kRows,
      replaced(kClean, "\n", "\r\n"),
      replaced(kClean, "\n", "\r"),
      "\xEF\xBB\xBF" + kRows,
      "\xFF\xFE" + utf16(kClean, true),
      "\xFE\xFF" + utf16(kClean, false),
      utf16(kClean, true),
      "Caf\xE9 flight\n" + kClean,
      kClean.substr(0, kClean.size() - 1),
      kClean + std::string(20, '\0'),
      replaced(kClean, "\n", "  \n\n"),
      replaced(kClean, ",", "\t"),
      replaced(kClean, ",", "   "),
      replaced(kClean, ",", " , "),
      replaced(kClean, "\n", ",,\n"),
      replaced(kClean, "-", "\xE2\x88\x92"),
      "Flight 5, take 2\n2024 machine hall data\n\n" + kClean.substr(1),
      german,
      "sep=;\n" + german,
      replaced(german, ";", " "),
      replaced(german, ";", "\t"),
      kClean + ",,\n,,\n",
      kHeader + kRow1 + "# checked\n" + kRow2 + kRow3,
      kHeader.substr(1) + kRow1 + kHeader.substr(1) + kRow2 + kRow3,
      ",timestamp,a,b\n0," + kRow1 + "1," + kRow2 + "2," + kRow3,
      "," + kRow1 + "," + kRow2 + "," + kRow3,
      replaced(kClean, "0.001", "1E-03,a remark"),
      replaced(kClean, "1403636579913555712,1.5", R"("1403636579913555712","1,5")"),
      replaced(kClean, "1403636579913555712", R"(="1403636579913555712")"),
      replaced(kClean, "712,", "712.000000,"),
      replaced(kClean, "1403636579", "1403636579."),
      replaced(kClean, "555712", ".555712"),
      replaced(kClean, "712,", ".712,"),
      replaced(replaced(kClean, "1403", "1.403"), "712,", "712E+018,"),
  };
  for (const std::string& spelling : spellings) {
    SCOPED_TRACE(spelling);
    const Table table = read(spelling);
    EXPECT_EQ(table.rows, kRows);
    EXPECT_THAT(table.warnings, IsEmpty());
  }
}

TEST(TextTable, MendsFlawsWithOneWarningEach) {
  const std::vector<std::pair<std::string, std::string>> flaws = {
      {kClean + "\nchecked on Monday, by eye\n", "data.csv:6: text under the data"},
      {kClean + "Total,7.5,397.751\n", "data.csv:5: text under the data"},
      {kHeader + kRow3 + kRow1 + kRow2, "data.csv:3: rows out of order"},
      {kClean + kRow3 + kRow3, "data.csv:5: repeated rows are left out (2 rows"},
      {kClean + "1403636579923555712,9,9\n", "data.csv:5: rows that repeat a time"},
      {kClean + "1403636579928555712,NaN,1\n", "data.csv:5: rows with NaN"},
      {kHeader + kRow1 + "1403636579914555712,,1\n" + kRow2 + kRow3, "data.csv:3: rows with NaN"},
      {kClean + "1403636579928555712,4.", "data.csv:5: the last row is cut off"},
      {kClean + "1403636579928555712,4.5,-", "data.csv:5: the last row is cut off"},
      {kHeader + "#DIV/0!,1,2\n" + kRows, "data.csv:2: rows with NaN"},
      {kClean + "14036", "data.csv:5: the last row is cut off"},
  };
  for (const auto& [bytes, warning] : flaws) {
    SCOPED_TRACE(bytes);
    const Table table = read(bytes);
    EXPECT_EQ(table.rows, kRows);
    EXPECT_THAT(table.warnings, ElementsAre(HasSubstr(warning)));
  }
}

TEST(TextTable, SeesThatTheLastNumberLostDigits) {
  const Table table = read("1,1,1.250\n2,1,1.500\n3,1,1.125\n4,1,1.3");
  EXPECT_THAT(table.rows, testing::EndsWith("3000000000,1,1.125\n"));
  EXPECT_THAT(table.warnings, ElementsAre(HasSubstr(":4: the last row is cut off")));
}

TEST(TextTable, RefusesBrokenRowsByLine) {
  EXPECT_THAT(refusal(replaced(kClean, "2.5", "2.5x")),
              HasSubstr("data.csv:3: column 2: \"2.5x\" is not a number"));
  EXPECT_THAT(refusal(replaced(kClean, ",0.001", "")), HasSubstr(":3: expected 3 columns"));
  EXPECT_THAT(refusal(replaced(kClean, "2.5", "2,5")), HasSubstr(":3: expected 3 columns"));
  EXPECT_THAT(refusal(kHeader + kRow1 + "oops\n" + kRow2), HasSubstr(":3: expected 3 columns"));
  EXPECT_THAT(refusal(replaced(kClean, "1403636579", "1.403.636.579.")), HasSubstr(":2: column 1"));
  EXPECT_THAT(refusal(replaced(kClean, "918555712", "91855571")), HasSubstr(":3: this row's time"));
  EXPECT_THAT(refusal(kHeader + "x,1,2\n" + kRows), HasSubstr(":2: column 1"));
  EXPECT_THAT(refusal(kClean + "1e30,1,2\n"), HasSubstr(":5: the time \"1e30\" is out of range"));
  EXPECT_THAT(refusal("1;0,5;1.234\n2;0,5;3\n"), HasSubstr(":1: column 3: \"1.234\" is ambiguous"));
  EXPECT_THAT(refusal("t,a,b,c\n1,1,5,2,5,3,5\n"), HasSubstr(":1: the header has 4 columns"));
  EXPECT_THAT(refusal(std::string("PK\3\4\0\0x", 7)), HasSubstr("not a text file"));
  EXPECT_THAT(refusal(std::string(70'000, '1')), HasSubstr(":1: this line is longer"));
}

TEST(Stamps, KeepASpreadsheetsPrecisionUnlessRowsBecomeEqual) {
  EXPECT_EQ(read("1.40363657975856E+018,1,2\n1.40363657976356E+018,3,4\n").rows,
            "1403636579758560000,1,2\n1403636579763560000,3,4\n");
  EXPECT_THAT(refusal("1.40364E+18,1,2\n1.40364E+18,3,4\n"),
              AllOf(HasSubstr("data.csv:2:"), HasSubstr("rounded")));
}

TEST(Stamps, ThatAreNoDatesGetTheirUnitFromHeaderOrSpacing) {
  const std::string expected = "0,1,2\n50000000,1,2\n";
  for (const char* step : {"0.05", "50", "50000", "50000000"}) {
    EXPECT_EQ(read(fmt::format("0,1,2\n{},1,2\n", step)).rows, expected) << step;
  }
  EXPECT_THAT(read("0,1,2\n50,1,2\n").warnings, ElementsAre(HasSubstr("taken to be in ms")));
  EXPECT_EQ(read("time (s),a,b\n0,1,2\n50,1,2\n").rows, "0,1,2\n50000000000,1,2\n");
  // A clock that started at boot can look like a date in milliseconds.
  EXPECT_THAT(read("1400000000000,1,2\n1400005000000,1,2\n").rows, HasSubstr("\n1400005000000,"));
}

TEST(Stamps, SurviveARoundTrip) {
  Random random(1);
  for (int i = 0; i < 1000; ++i) {
    const auto time = static_cast<Nanoseconds>(random.bits()) >> (2 + random.index(60));
    EXPECT_EQ(parse_stamp(format_seconds(time), TimeUnit::seconds), time);
  }
  EXPECT_EQ(parse_stamp("1.5e-9", TimeUnit::seconds), 2);
  EXPECT_EQ(parse_stamp("0e999999999999", TimeUnit::seconds), 0);
  EXPECT_EQ(parse_stamp("nan", TimeUnit::seconds), std::nullopt);
}

TEST(TextTable, EitherReadsOrRefusesDamagedBytes) {
  Random random(2);
  const std::string alphabet = "0123456789,,;;..\n\n\t \"'#-e[(\xFF";
  int refused = 0;
  for (int trial = 0; trial < 400; ++trial) {
    std::string bytes = kClean;
    for (int edits = random.index(12); edits >= 0 && !bytes.empty(); --edits) {
      bytes.replace(random.bits() % bytes.size(), random.bits() % 9, random.bits() % 3,
                    alphabet[random.bits() % alphabet.size()]);
    }
    const std::string outcome = refusal(bytes);
    if (outcome == "accepted") continue;
    ++refused;
    EXPECT_THAT(outcome, HasSubstr("data.csv"));
  }
  EXPECT_GT(refused, 30);
}

ImuSample first_sample(const std::string& header, const std::string& values,
                       const ImuCalibration& calibration = {}) {
  const ScratchFolder folder;
  std::vector<Warning> warnings;
  const auto file =
      folder.write("imu.csv", fmt::format("{}\n{},{}\n", header, kFirstStamp, values));
  return read_imu_file(file, calibration, warnings).at(0);
}

TEST(ImuFile, TakesUnitsAndOrderFromTheHeader) {
  for (const ImuSample& sample : {
           first_sample("t,a [°/s],b [deg s^-1],c (dps),d [g],e [g],f [G]", "0,0,90,0,0,1"),
           first_sample("t,ax,ay,az,gx,gy,gz\n,[m/s²],[m/s^2],[m s^-2],[\xC2\xB0/s],[°/s],[°/sec]",
                        "0,0,9.80665,0,0,90"),
           first_sample("", "0,0,90,0,0,1", {.gyro_unit = "deg/s", .accel_unit = "g"}),
       }) {
    EXPECT_DOUBLE_EQ(sample.gyro.z(), 90 * kDegree);
    EXPECT_DOUBLE_EQ(sample.accel.z(), 9.80665);
  }
}

TEST(ImuFile, RefusesUnstatedUnitsAndNamesTheSetting) {
  EXPECT_THAT(refusal_of([] { first_sample("", "0,0,0,0,0,1"); }),
              HasSubstr("accelerometer_unit: g"));
  EXPECT_THAT(refusal_of([] { first_sample("", "0,0,40,0,0,9.8"); }),
              HasSubstr("gyroscope_unit: deg/s"));
  EXPECT_THAT(refusal_of([] { first_sample("t,a [g],b,c,d,e,f", "0,0,0,0,0,9.8"); }),
              HasSubstr("unit \"g\""));
  EXPECT_THAT(refusal_of([] { first_sample("", "0,0,0,0,0,1e9"); }),
              HasSubstr("imu.csv:2: a reading"));
}

TEST(ImuFile, WarnsOfALateStartAGapAndAnEarlyEnd) {
  std::vector<ImuSample> samples;
  for (Nanoseconds ms = 300; ms <= 1500; ms += 5) {
    if (ms <= 800 || ms >= 1000) samples.push_back({.time = ms * kMillisecond});
  }
  std::vector<Warning> warnings;
  check_imu_coverage("imu.csv", samples, 0, 2 * kSecond, warnings);
  ASSERT_THAT(texts_of(warnings),
              ElementsAre(HasSubstr("starts 0.300 s"), HasSubstr("gap of 200 ms"),
                          HasSubstr("ends 0.500 s")));
  EXPECT_EQ(warnings[1].time, 800 * kMillisecond);
  warnings.clear();
  check_imu_coverage("imu.csv", samples, kSecond, 1500 * kMillisecond, warnings);
  EXPECT_THAT(warnings, IsEmpty());
}

}  // namespace
}  // namespace slamscope
