#include "io/bilevel/levels.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <unordered_map>

#include <fmt/format.h>

#include "io/bilevel/lines.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

using Reference = AuxFile::Reference;

/// The columns are x and then the file's y. The rows are the budget, the file's, and y + u x <= u.
BilevelProgram interdicted(BilevelProgram inner, const AuxFile::Interdiction& interdiction) {
  const int count = length(inner.columns);
  if (length(interdiction.costs) != count) {
    fail_at(interdiction.line,
            fmt::format("an interdiction needs one IC for each of the MPS file's {}, but has {}",
                        counted(count, "column"), interdiction.costs.size()));
  }
  BilevelProgram program{inner.name, {}, {}, -inner.constant, inner.maximizes};
  BilevelProgram::Row budget{"", {}, {-infinity, interdiction.budget}};
  for (int j = 0; j < count; ++j) {
    program.columns.push_back(
        {.name = "interdict_" + inner.columns[j].name, .bounds = {0, 1}, .integer = true});
    budget.terms.push_back({j, interdiction.costs[j]});
  }
  program.rows.push_back(std::move(budget));
  for (BilevelProgram::Row& row : inner.rows) {
    for (Term& term : row.terms) term.index += count;
    program.rows.push_back(std::move(row));
  }
  for (int j = 0; j < count; ++j) {
    BilevelProgram::Column& column = program.columns.emplace_back(std::move(inner.columns[j]));
    const double upper = column.bounds.upper;
    if (std::isinf(upper)) {
      fail_at(interdiction.line,
              fmt::format("an interdiction needs finite upper bounds, but the MPS file gives "
                          "none for the column {}",
                          in_quotes(column.name)));
    }
    column.cost = -column.cost;
    program.rows.push_back({"", {{count + j, 1}, {j, upper}}, {-infinity, upper}});
  }
  return program;
}

std::optional<std::int64_t> index_in(const Reference& reference) {
  std::int64_t index = 0;
  const char* last = reference.word.data() + reference.word.size();
  const auto [end, error] = std::from_chars(reference.word.data(), last, index);
  return reference.may_be_index && error == std::errc() && end == last ? std::optional(index) : std::nullopt;
}

/// Finds the columns, or the rows, that an AUX file lists.
class Directory {
 public:
  template <class Item>
  Directory(const std::vector<Item>& items, const std::vector<Reference>& listed, std::string_view kind)
      : names_(names_in(items)), listed_(listed), kind_(kind) {
    for (int k = 0; k < length(names_); ++k) named_[names_[k]] = k;
  }

  [[nodiscard]] bool all_indices() const {
    return std::all_of(listed_.begin(), listed_.end(),
                       [&](const Reference& entry) { return is_index(entry); });
  }
  [[nodiscard]] bool all_names() const {
    return std::all_of(listed_.begin(), listed_.end(),
                       [&](const Reference& entry) { return named_.contains(entry.word); });
  }

  /// The position of each entry. Unless `by_index`, a number is an index only if nothing has it as its name.
  [[nodiscard]] std::vector<int> positions(bool by_index) const {
    std::vector<int> found;
    std::vector<int> first_line(names_.size());
    for (const Reference& entry : listed_) {
      const int position = found.emplace_back(position_of(entry, by_index));
      if (first_line[position] != 0) {
        fail_at(entry.line, fmt::format("the {} {} is listed in line {} already", kind_,
                                        in_quotes(entry.word), first_line[position]));
      }
      first_line[position] = entry.line;
    }
    return found;
  }

 private:
  [[nodiscard]] bool is_index(const Reference& entry) const {
    const std::int64_t index = index_in(entry).value_or(-1);
    return index >= 0 && index < std::ssize(names_);
  }

  [[nodiscard]] int position_of(const Reference& entry, bool by_index) const {
    if (const auto named = named_.find(entry.word); !by_index && named != named_.end()) return named->second;
    const auto index = index_in(entry);
    if (!index) {
      fail_at(entry.line, fmt::format("the MPS file has no {} named {}{}", kind_, in_quotes(entry.word),
                                      suggestion(entry.word, names_)));
    }
    if (!is_index(entry)) {
      fail_at(entry.line, fmt::format("there is no {} {}: the program has {}, counted from 0", kind_, *index,
                                      counted(std::ssize(names_), kind_)));
    }
    return static_cast<int>(*index);
  }

  std::vector<std::string_view> names_;
  std::unordered_map<std::string_view, int> named_;
  const std::vector<Reference>& listed_;
  std::string_view kind_;
};

}  // namespace

BilevelProgram with_follower(BilevelProgram program, const AuxFile& aux, Warnings& warnings) {
  if (aux.interdiction) program = interdicted(std::move(program), *aux.interdiction);
  const Directory columns(program.columns, aux.columns, "column");
  const Directory rows(program.rows, aux.rows, "constraint");
  const bool by_index = columns.all_indices() && rows.all_indices();
  const std::vector<int> own_columns = columns.positions(by_index);
  const std::vector<int> own_rows = rows.positions(by_index);
  if (by_index && columns.all_names() && rows.all_names() &&
      (own_columns != columns.positions(false) || own_rows != rows.positions(false))) {
    warnings.emplace_back(
        "the numbers after LC and LR in an AUX file are read as indices, though they are names too; list "
        "names "
        "under @VARSBEGIN and @CONSTRSBEGIN");
  }
  for (int k = 0; k < length(own_columns); ++k) {
    program.columns[own_columns[k]].of_follower = true;
    program.columns[own_columns[k]].follower_cost = aux.costs[k];
  }
  for (const int row : own_rows) program.rows[row].of_follower = true;
  program.follower_maximizes = aux.maximizes;
  return program;
}

}  // namespace nasp
