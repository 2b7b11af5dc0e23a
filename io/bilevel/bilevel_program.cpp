#include "io/bilevel/bilevel_program.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_set>

#include <fmt/format.h>

#include "io/formats/expression_parser.hpp"
#include "io/formats/terms.hpp"
#include "io/limits.hpp"
#include "io/text/json_writer.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

using Column = BilevelProgram::Column;

bool is_forbidden(char c) { return c == '`' || static_cast<unsigned char>(c) < ' '; }

bool is_valid(const std::string& name) {
  return name.size() <= limits::name_bytes && std::none_of(name.begin(), name.end(), is_forbidden);
}

/// The name without what a game cannot hold, and with room for a number.
std::string stem_of(std::string name) {
  std::replace_if(name.begin(), name.end(), is_forbidden, '_');
  std::size_t kept = std::min(name.size(), limits::name_bytes - 10);
  while ((static_cast<unsigned char>(name[kept]) & 0xC0U) == 0x80U) --kept;
  return std::string(trim(name.substr(0, kept)));
}

/// Distinct names. A valid one keeps its spelling, and the later of two columns with one name has the right
/// to it, as the columns of an interdiction come before those of the file.
std::vector<std::string> variable_names(const std::vector<Column>& columns) {
  std::vector<std::string> names(columns.size());
  std::unordered_set<std::string> taken;
  for (int j = length(columns) - 1; j >= 0; --j) {
    const std::string& name = columns[j].name;
    if (is_valid(name) && taken.insert(name).second) names[j] = name;
  }
  int last_number = 0;
  for (int j = 0; j < length(columns); ++j) {
    if (!names[j].empty()) continue;
    const std::string stem = stem_of(columns[j].name);
    names[j] = stem;
    while (!taken.insert(names[j]).second) names[j] = fmt::format("{}_{}", stem, ++last_number);
  }
  return names;
}

class BilevelWriter {
 public:
  BilevelWriter(const BilevelProgram& program, bool relaxed)
      : program_(program), relaxed_(relaxed), names_(variable_names(program.columns)) {}

  std::string write() {
    out_.object().key("format").text("nasp-game").key("version").integer(1).key("name").text(program_.name);
    // A run is resumed only on the same text, and releases have left the added columns unmentioned.
    const auto is_marked = [](const Column& column) { return column.integer && column.line > 0; };
    if (relaxed_ && std::any_of(program_.columns.begin(), program_.columns.end(), is_marked))
      out_.key("description").text("The integer columns are treated as continuous.");
    out_.key("players").array().object().key("name").text("leader");
    write_level(/*of_follower=*/false);
    out_.key("followers").array().object().key("name").text("follower");
    write_level(/*of_follower=*/true);
    return out_.end().end().end().end().end().finish();
  }

 private:
  void write_level(bool of_follower) {
    Terms objective;
    out_.key("variables").object(/*one_line=*/true);
    for (int j = 0; j < length(program_.columns); ++j) {
      const Column& column = program_.columns[j];
      objective.add(of_follower ? column.follower_cost : column.cost, spelt(names_[j]));
      if (column.of_follower == of_follower)
        out_.key(names_[j]).array().number(column.bounds.lower).number(column.bounds.upper).end();
    }
    if (!of_follower) objective.add(program_.constant, "");
    const bool maximizes = of_follower ? program_.follower_maximizes : program_.maximizes;
    out_.end();
    if (!relaxed_) write_integers(of_follower);
    out_.key(maximizes ? "maximize" : "minimize").text(objective.text());
    out_.key("constraints").array();
    for (const BilevelProgram::Row& row : program_.rows) {
      if (row.of_follower == of_follower) write_row(row);
    }
    out_.end();
  }

  void write_integers(bool of_follower) {
    const auto is_integer = [&](const Column& column) {
      return column.integer && column.of_follower == of_follower;
    };
    if (std::none_of(program_.columns.begin(), program_.columns.end(), is_integer)) return;
    out_.key("integer").array(/*one_line=*/true);
    for (int j = 0; j < length(program_.columns); ++j) {
      if (is_integer(program_.columns[j])) out_.text(names_[j]);
    }
    out_.end();
  }

  void write_row(const BilevelProgram::Row& row) {
    Terms sum;
    for (const Term& term : row.terms) sum.add(term.coefficient, spelt(names_[term.index]));
    const auto write_side = [&](std::string_view relation, double side) {
      if (std::isfinite(side)) out_.text(fmt::format("{} {} {}", sum.text(), relation, side + 0.0));
    };
    if (row.bounds.lower == row.bounds.upper) {
      write_side("=", row.bounds.lower);
    } else {
      write_side(">=", row.bounds.lower);
      write_side("<=", row.bounds.upper);
    }
  }

  const BilevelProgram& program_;
  bool relaxed_;
  std::vector<std::string> names_;
  JsonWriter out_{6};
};

}  // namespace

std::string bilevel_game_text(const BilevelProgram& program, bool relax_integers) {
  return BilevelWriter(program, relax_integers).write();
}

}  // namespace nasp
