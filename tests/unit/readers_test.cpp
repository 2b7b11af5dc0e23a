#include <gmock/gmock.h>

#include "core/base/error.hpp"
#include "io/formats/expression_parser.hpp"
#include "io/formats/scenario_format.hpp"
#include "io/text/csv.hpp"

namespace nasp {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;
using testing::ThrowsMessage;

Expression parse(std::string_view text) {
  const auto resolve = [](std::string_view /*owner*/, std::string_view name) -> Expression {
    return Symbol{0, name == "x" ? 0 : 1};
  };
  return ExpressionParser().expression(text, resolve);
}

/// The value at x = 2, with 5 for every other name.
double value_of(std::string_view text) {
  const Profile point{{{2, 5}}, {}};
  const Expression expression = parse(text);
  double value = 0;
  for (const Monomial& term : expression.monomials())
    value += term.coefficient * point[term.first] * point[term.second];
  return value;
}

TEST(Expressions, FollowTheRulesOfArithmetic) {
  const std::vector<std::pair<std::string, double>> cases{{"-x^2", -4},
                                                          {"2^3^2", 512},
                                                          {"1 - x - y", -6},
                                                          {"x / 4 / 2", 0.25},
                                                          {"(x + y)^2", 49},
                                                          {"2^-1*x", 1},
                                                          {"x**2 - -.5e1", 9},
                                                          {"x^0 + y^1", 6},
                                                          {"(x - x)*y*y*y", 0},
                                                          {"a.b * x", 10},
                                                          {"y \xE2\x80\x93 x", 3},
                                                          {"`a b`.`c` + 1", 6},
                                                          {"3 \xC3\x97 x \xE2\x88\x92 y", 1},
                                                          {"caf\xC3\xA9 + x", 7}};
  for (const auto& [text, value] : cases) EXPECT_DOUBLE_EQ(value_of(text), value) << text;
}

TEST(Expressions, AreRefusedWithTheTextAtFault) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"1 + x*y*x + 2", "'x*y*x' has a degree above 2"},
      {"1 / x", "divides by a variable"},
      {"x / (1 - 1)", "divides by 0"},
      {"x^0.5", "not linear or quadratic"},
      {"2^x", "variable in its exponent"},
      {"2x", "write a product with *"},
      {"(x + 1", "expected an operator or )"},
      {"x +", "at the end"},
      {"1e999", "a finite number"},
      {"(-1)^0.5", "not a finite number"},
      {"x <= 1", "an objective none"},
      {std::string(5000, '(') + "x", "nested over the limit"},
      {std::string(5000, '-') + "x", "nested over the limit"}};
  for (const auto& test : cases)
    EXPECT_THAT([&] { parse(test.first); }, ThrowsMessage<InputError>(HasSubstr(test.second)));
}

ScenarioTable table_of(std::string_view text) {
  Warnings warnings;
  return read_scenario_table(text, warnings);
}

TEST(ScenarioTables, ReadAlikeFromEverySpreadsheet) {
  const ScenarioTable plain{{{"A/Beta", {"0.5", "1200"}}, {"TradeAllowed", {"true", "false"}}}};
  for (const char* text :
       {"A/Beta,TradeAllowed\n0.5,true\n1200,false\n", "A/Beta;TradeAllowed\r\n0,5;TRUE\r\n1200,0;False",
        "A/Beta\tTradeAllowed\r0,5\tyes\r1.2e3\tno\r",
        "\"A/Beta\", \"TradeAllowed\"\n\"0,5\", true\n 1200 ,false\n",
        "Scenarios, autumn; 2026\n\n,,\nA/Beta,TradeAllowed,\n0.5,true,\n,,\n1200,false,\n\n",
        "sep=;\n;A/Beta;TradeAllowed\n;0,500;true\n;1200;false\n"}) {
    EXPECT_EQ(table_of(text), plain) << text;
  }
  EXPECT_THAT(table_of("Beta\n0,5\n2\n").columns[0].values, ElementsAre("0.5", "2"));
  EXPECT_THAT(table_of("a,b\n1,\n,null\n").columns[1].values, ElementsAre("", "null"));
}

TEST(ScenarioTables, KeepNotesAndABaselineThatHasNothingElse) {
  const ScenarioTable expected{{{"#name", {"base", "low, flat", "1,5"}}, {"Beta", {"", "0.5", "1.2"}}}};
  const std::string text = "#name,Beta\nbase,\n\"low, flat\",0.500\n\"1,5\",1.200\n";
  EXPECT_EQ(table_of(text), expected);
  EXPECT_EQ(table_of("# my study\nof prices\n" + text), expected);
  EXPECT_THAT(table_of("Beta;#name\n;base\n2;steep\n").columns[0].values, ElementsAre("", "2"));
  EXPECT_EQ(table_of("need,\n6,\n7,\n"), table_of("need\n6\n7\n"));
}

TEST(ScenarioTables, AreRefusedWhereTheyAreAmbiguousOrBroken) {
  const std::vector<std::pair<std::string, std::string>> cases{
      {"a;b\n1.200;2\n", "line 2, column 'a': '1.200' is ambiguous"},
      {"a,b\n\"1,200\",2\n", "ambiguous"},
      {"a;b\n1,200;2.5\n", "ambiguous"},
      {"a;b\n1.200,5;2\n", "thousands separators"},
      {"a,b\n1,2\n0,5,2\n", "line 3, column 3"},
      {"a,b\n1,high\n", "found 'high'"},
      {"a,b\n1,nan\n", "found 'nan'"},
      {"a\n#N/A\n2\n", "line 2, column 'a'"},
      {"a\ninf\n2\n", "line 2, column 'a'"},
      {"a,b\n", "expected a header row"},
      {"1,2\n3,4\n", "expected a header row"},
      {"a,b\n1,2\n\"3,4\n", "line 3: a quote is never closed"}};
  for (const auto& test : cases)
    EXPECT_THAT([&] { table_of(test.first); }, ThrowsMessage<InputError>(HasSubstr(test.second)));
}

TEST(Axes, TakeListsAndRanges) {
  EXPECT_THAT(read_axis("k=TRUE, 2.50,null,-0.1:0.3:0.1").values,
              ElementsAre("true", "2.5", "null", "-0.1", "0", "0.1", "0.2", "0.3"));
  for (const char* text : {"k", "=1", "k=", "k=1,,2", "k=1:0:1", "k=0:1:0", "k=0:1e9:1"})
    EXPECT_THROW(read_axis(text), InputError) << text;
}

TEST(CsvCells, KeepNamesAsText) {
  EXPECT_EQ(csv_text("a \"b\", c"), "\"a \"\"b\"\", c\"");
  for (const std::string name : {"=1+1", "+x", "-x", "@x", "007", "1e5", "3/4"})
    EXPECT_EQ(csv_text(name), "\"'" + name + "\"");
}

}  // namespace
}  // namespace nasp
