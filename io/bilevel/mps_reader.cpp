#include "io/bilevel/mps_reader.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <span>
#include <unordered_map>
#include <unordered_set>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/bilevel/mps_lines.hpp"
#include "io/formats/residues.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

using Fields = std::span<const std::string_view>;

/// A row as the sections give it.
struct RowEntry {
  std::string_view name;
  char type = 'N';
  std::vector<Term> terms;
  std::optional<double> side;
  std::optional<double> range;
  int line = 0;  ///< Of its side or range, whichever came last.
};

/// The ends of a column that BOUNDS gives.
struct BoundEntry {
  std::optional<double> lower;
  std::optional<double> upper;
  int line = 0;  ///< Of the last of them.
};

Interval bounds_of(const RowEntry& row) {
  const double side = row.side.value_or(0);
  const double range = row.range.value_or(row.type == 'E' ? 0 : infinity);
  const bool upwards = row.type == 'G' || (row.type == 'E' && range > 0);
  if (std::isinf(side)) {
    if (row.type == 'E' || row.range || upwards != (side < 0))
      fail_at(row.line, "no point meets the infinite right-hand side of the row " + in_quotes(row.name));
    return {};
  }
  const double other_side = upwards ? side + std::abs(range) : side - std::abs(range);
  if (std::isfinite(other_side) && std::abs(other_side) > largest_mps_number)
    fail_at(row.line, "the range of the row " + in_quotes(row.name) + " ends beyond 1e15");
  return {std::min(side, other_side), std::max(side, other_side)};
}

Interval bounds_of(const BoundEntry& entry, const BilevelProgram::Column& column) {
  if (entry.line == 0) return {0, column.integer ? 1 : infinity};
  const double upper = entry.upper.value_or(infinity);
  if (const Interval bounds{entry.lower.value_or(0), upper}; cross_by_residues(bounds)) return bounds;
  const double lower = entry.lower.value_or(upper < 0 ? -infinity : 0);
  if (lower > upper || lower == infinity || upper == -infinity) {
    fail_at(entry.line, fmt::format("no value of the column {} lies between its bounds {} and {}",
                                    in_quotes(column.name), lower, upper));
  }
  return {lower, upper};
}

class MpsReader {
 public:
  MpsReader(std::string_view text, MpsLayout layout) : lines_(text, layout) {}

  BilevelProgram read(Warnings& warnings) {
    while (const auto line = lines_.next()) {
      text_ = line->text;
      read_line(line->section, without_comment(line->fields));
    }
    finish();
    const std::optional<bool> commented = lines_.commented_sense();
    program_.maximizes = maximizes_.value_or(commented.value_or(false));
    if (commented && *commented != program_.maximizes)
      warnings.emplace_back("the comment *SENSE of an MPS file contradicts its OBJSENSE, which counts");
    if (skipped_sets_)
      warnings.emplace_back("an MPS file has several sets in RHS, RANGES or BOUNDS; only the first is read");
    return std::move(program_);
  }

  /// How far the reading has come.
  [[nodiscard]] int line() const { return lines_.number(); }

 private:
  [[noreturn]] void fail(const std::string& problem) const { fail_at(line(), problem); }
  [[noreturn]] void expected(std::string_view what) const {
    fail(fmt::format("expected {}, but found {}", what, in_quotes(text_)));
  }

  /// From the third field on, a $ that starts no name starts a comment.
  [[nodiscard]] Fields without_comment(Fields fields) const {
    for (std::size_t k = 2; k < fields.size(); ++k) {
      if (fields[k].starts_with('$') && !row_named_.contains(fields[k]) && !column_named_.contains(fields[k]))
        return fields.first(k);
    }
    return fields;
  }

  void read_line(MpsSection section, Fields fields) {
    switch (section) {
      case MpsSection::name:
        if (!program_.name.empty()) expected("the section ROWS");
        program_.name = text_;
        return;
      case MpsSection::sense:
        if (fields.size() != 1 || !says_maximize(fields[0])) expected("MIN or MAX for OBJSENSE");
        maximizes_ = says_maximize(fields[0]);
        return;
      case MpsSection::objective_name:
        objective_name_ = text_;
        objective_line_ = line();
        return;
      case MpsSection::rows:
        return read_row(fields);
      case MpsSection::columns:
        return read_column(fields);
      case MpsSection::rhs:
      case MpsSection::ranges:
        return read_sides(section, fields);
      case MpsSection::bounds:
        return read_bound(fields);
      default:
        expected("an MPS file, which starts with NAME or ROWS");
    }
  }

  void read_row(Fields fields) {
    const std::string type = in_capitals(fields[0]);
    if (fields.size() != 2 || (type != "N" && type != "L" && type != "G" && type != "E"))
      expected("one of N, L, G and E, and the name of a row");
    if (rows_.size() == limits::rows)
      fail(fmt::format("the file is over the limit of {} rows", limits::rows));
    if (!row_named_.emplace(fields[1], length(rows_)).second)
      fail("two rows are named " + in_quotes(fields[1]));
    rows_.push_back({fields[1], type[0], {}, {}, {}, 0});
  }

  void read_column(Fields fields) {
    if (fields.size() >= 3 && !row_named_.contains(fields[1]) && is_word(fields[fields.size() - 2], "MARKER"))
      return read_marker(fields.back());
    if (fields.size() != 3 && fields.size() != 5)
      expected("a column, and one or two pairs of a row and a coefficient");
    const auto [named, added] = column_named_.try_emplace(fields[0], length(program_.columns));
    if (added) add_column(fields[0]);
    for (std::size_t k = 1; k < fields.size(); k += 2) {
      const int row = find(row_named_, fields[k], "row", "ROWS");
      if (!entries_.insert(static_cast<std::uint64_t>(row) * limits::variables + named->second).second)
        fail(fmt::format("the column {} has the row {} twice", in_quotes(fields[0]), in_quotes(fields[k])));
      if (entries_.size() > limits::terms)
        fail(fmt::format("the file is over the limit of {} terms", limits::terms));
      rows_[row].terms.push_back({named->second, read_coefficient(fields[k + 1], line(), "a coefficient")});
    }
  }

  /// With or without quotes.
  static bool is_word(std::string_view field, const std::string& word) {
    return same_letters(field, word) || same_letters(field, "'" + word + "'");
  }

  void read_marker(std::string_view kind) {
    if (is_word(kind, "SOSORG"))
      fail("the marker SOSORG is for special ordered sets, which a bilevel program cannot have here");
    among_integers_ = is_word(kind, "INTORG");
    if (!among_integers_ && !is_word(kind, "INTEND")) expected("the marker 'INTORG' or 'INTEND'");
  }

  void add_column(std::string_view name) {
    if (program_.columns.size() == limits::variables)
      fail(fmt::format("the file is over the limit of {} variables", limits::variables));
    program_.columns.push_back({.name = std::string(name), .integer = among_integers_, .line = line()});
    bounds_.emplace_back();
  }

  void read_sides(MpsSection section, Fields fields) {
    if (fields.size() < 2 || fields.size() > 5)
      expected("the name of a set, and one or two pairs of a row and a number");
    const std::size_t first = fields.size() % 2;
    if (first == 1 && !in_first_set(section, fields[0])) return;
    const bool is_range = section == MpsSection::ranges;
    for (std::size_t k = first; k < fields.size(); k += 2) {
      RowEntry& row = rows_[find(row_named_, fields[k], "row", "ROWS")];
      std::optional<double>& value = is_range ? row.range : row.side;
      if (value)
        fail(fmt::format("{} has the row {} twice", is_range ? "RANGES" : "RHS", in_quotes(row.name)));
      value = read_limit(fields[k + 1], line(), is_range ? "a range" : "a right-hand side");
      row.line = line();
    }
  }

  void read_bound(Fields fields) {
    const std::string type = in_capitals(fields[0]);
    if (type == "SC" || type == "SI")
      fail("the bound " + type +
           " is for semicontinuous variables, which a bilevel program cannot have here");
    const bool sets_lower = type == "LO" || type == "LI" || type == "FX";
    const bool sets_upper = type == "UP" || type == "UI" || type == "FX";
    const bool needs_number = sets_lower || sets_upper;
    if (!needs_number && type != "FR" && type != "MI" && type != "PL" && type != "BV")
      expected("one of the bounds UP, LO, FX, FR, MI, PL, BV, LI and UI");
    if (fields.size() < (needs_number ? 3U : 2U) || fields.size() > 4)
      expected(needs_number ? "a bound, its set, a column and a number" : "a bound, its set and a column");
    const bool has_set = names_set(fields, needs_number);
    if (needs_number && has_set && fields.size() == 3) expected("a bound, its set, a column and a number");
    if (has_set && !in_first_set(MpsSection::bounds, fields[1])) return;
    const int column = find(column_named_, fields[has_set ? 2 : 1], "column", "COLUMNS");
    BoundEntry& entry = bounds_[column];
    entry.line = line();
    if (sets_lower) entry.lower = read_limit(fields.back(), line(), "a bound");
    if (sets_upper) entry.upper = read_limit(fields.back(), line(), "a bound");
    if (type == "FR" || type == "MI") entry.lower = -infinity;
    if (type == "FR" || type == "PL") entry.upper = infinity;
    if (type == "BV") entry = {0, 1, line()};
    if (type == "BV" || type == "LI" || type == "UI") program_.columns[column].integer = true;
  }

  /// A bound may leave out its set, and may have a number that it does not need.
  [[nodiscard]] bool names_set(Fields bound, bool needs_number) const {
    if (bound.size() != 3) return bound.size() == 4;
    const bool second_is_column = column_named_.contains(bound[1]);
    const bool third_is_column = column_named_.contains(bound[2]);
    return needs_number ? third_is_column && !second_is_column : third_is_column || !second_is_column;
  }

  bool in_first_set(MpsSection section, std::string_view set) {
    const bool first = first_sets_.try_emplace(section, set).first->second == set;
    skipped_sets_ = skipped_sets_ || !first;
    return first;
  }

  [[nodiscard]] int find(const std::unordered_map<std::string_view, int>& named, std::string_view name,
                         std::string_view kind, std::string_view section) const {
    const auto found = named.find(name);
    if (found == named.end()) fail(fmt::format("the {} {} is not in {}", kind, in_quotes(name), section));
    return found->second;
  }

  void finish() {
    if (program_.columns.empty()) fail("the file has no columns");
    for (int j = 0; j < length(bounds_); ++j)
      program_.columns[j].bounds = bounds_of(bounds_[j], program_.columns[j]);
    const auto objective = std::find_if(rows_.begin(), rows_.end(), [&](const RowEntry& row) {
      return row.type == 'N' && (objective_name_.empty() || row.name == objective_name_);
    });
    if (objective != rows_.end()) {
      for (const Term& term : objective->terms) program_.columns[term.index].cost = term.coefficient;
      program_.constant = -objective->side.value_or(0);
      if (std::isinf(program_.constant)) fail_at(objective->line, "the objective's constant is infinite");
    } else if (!objective_name_.empty()) {
      fail_at(objective_line_, "OBJNAME is " + in_quotes(objective_name_) + ", but no N row has that name");
    }
    for (RowEntry& row : rows_) {
      if (row.type != 'N')
        program_.rows.push_back({std::string(row.name), std::move(row.terms), bounds_of(row)});
    }
  }

  MpsLines lines_;
  std::string_view text_;  ///< Of the line in hand.
  BilevelProgram program_;
  std::vector<RowEntry> rows_;
  std::vector<BoundEntry> bounds_;
  std::unordered_map<std::string_view, int> row_named_;
  std::unordered_map<std::string_view, int> column_named_;
  std::unordered_set<std::uint64_t> entries_;  ///< The pairs of a row and a column so far.
  std::map<MpsSection, std::string_view> first_sets_;
  std::string_view objective_name_;
  int objective_line_ = 0;
  std::optional<bool> maximizes_;  ///< As OBJSENSE has it.
  bool among_integers_ = false;
  bool skipped_sets_ = false;
};

/// The program in this layout, or the error and the line at which the reading stopped.
struct Attempt {
  std::optional<BilevelProgram> program;
  std::string error;
  int line = 0;
};

Attempt attempt(std::string_view text, MpsLayout layout, Warnings& warnings) {
  MpsReader reader(text, layout);
  try {
    return {reader.read(warnings), "", 0};
  } catch (const InputError& error) {
    return {std::nullopt, error.what(), reader.line()};
  }
}

}  // namespace

BilevelProgram read_mps(std::string_view text, Warnings& warnings) {
  // No mark tells the layouts apart. A broken file is taken to be in the one that reads more of it.
  Attempt free = attempt(text, MpsLayout::free, warnings);
  if (free.program) return std::move(*free.program);
  Attempt fixed = attempt(text, MpsLayout::fixed, warnings);
  if (fixed.program) return std::move(*fixed.program);
  throw InputError(fixed.line > free.line ? fixed.error : free.error);
}

}  // namespace nasp
