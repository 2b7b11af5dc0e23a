#include "io/bilevel/aux_reader.hpp"

#include <cmath>
#include <cstdint>
#include <map>

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "io/bilevel/lines.hpp"
#include "io/limits.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

enum class Key : std::uint8_t {
  column_count,
  row_count,
  column,
  row,
  cost,
  sense,
  column_list,
  row_list,
  list_end,
  label,
  interdiction_cost,
  budget,
};

/// With the spellings that public files have.
const std::map<std::string_view, Key> keys{{"N", Key::column_count},
                                           {"@NUMVARS", Key::column_count},
                                           {"M", Key::row_count},
                                           {"@NUMCONSTRS", Key::row_count},
                                           {"@NUMCONSTR", Key::row_count},
                                           {"LC", Key::column},
                                           {"LR", Key::row},
                                           {"LO", Key::cost},
                                           {"OS", Key::sense},
                                           {"@OBJSENSE", Key::sense},
                                           {"@OBJESENSE", Key::sense},
                                           {"@VARSBEGIN", Key::column_list},
                                           {"@CONSTRSBEGIN", Key::row_list},
                                           {"@CONSTRBEGIN", Key::row_list},
                                           {"@CONSTSBEGIN", Key::row_list},
                                           {"@VARSEND", Key::list_end},
                                           {"@CONSTRSEND", Key::list_end},
                                           {"@CONSTREND", Key::list_end},
                                           {"@CONSTSEND", Key::list_end},
                                           {"@NAME", Key::label},
                                           {"@MPS", Key::label},
                                           {"@LP", Key::label},
                                           {"IC", Key::interdiction_cost},
                                           {"IB", Key::budget}};

struct Token {
  std::string_view word;  ///< Empty at the end of the file.
  int line = 0;

  [[nodiscard]] bool is_key() const { return keys.contains(in_capitals(word)); }
  /// No list goes on past such a token, whereas a name may be like a plain key.
  [[nodiscard]] bool ends_list() const { return word.empty() || (word.starts_with('@') && is_key()); }
};

/// The number of columns or rows that the file announces.
struct Count {
  Token key;
  std::size_t value = 0;
};

class AuxReader {
 public:
  explicit AuxReader(std::string_view text) : lines_(text) { take(); }

  AuxFile read(Warnings& warnings) {
    if (next_.word.empty()) throw InputError("the file is empty; expected the follower's columns and rows");
    while (!next_.word.empty()) read_entry(take());
    const Count& columns = required(column_count_, "N or @NUMVARS, the number of the follower's columns");
    require_count(columns, aux_.columns.size(), "column");
    require_count(columns, aux_.costs.size(), "cost");
    require_count(required(row_count_, "M or @NUMCONSTRS, the number of the follower's rows"),
                  aux_.rows.size(), "row");
    if (!interdiction_.costs.empty() && interdiction_.line == 0)
      fail_at(next_.line, "the file has IC, but ends without IB, the leader's budget");
    if (interdiction_.line != 0) aux_.interdiction = std::move(interdiction_);
    if (!seen_.contains(Key::sense) && !columns.key.word.starts_with('@'))
      warnings.emplace_back("an AUX file has no OS, so its follower minimizes");
    return std::move(aux_);
  }

 private:
  Token take() {
    const Token taken = next_;
    std::string_view word = take_word(rest_);
    while (word.empty() || word.starts_with('#')) {
      const auto line = lines_.next();
      rest_ = line.value_or("");
      word = take_word(rest_);
      if (!line) break;
    }
    next_ = {word, lines_.number()};
    return taken;
  }

  Token value_of(const Token& key) {
    if (next_.ends_list()) fail_at(key.line, in_quotes(key.word) + " has no value");
    return take();
  }

  double number_of(const Token& key) {
    const Token value = value_of(key);
    return read_coefficient(value.word, value.line, in_quotes(key.word));
  }

  void read_entry(const Token& token) {
    const auto known = keys.find(in_capitals(token.word));
    if (known == keys.end()) {
      std::vector<std::string_view> names;
      names.reserve(keys.size());
      for (const auto& key : keys) names.push_back(key.first);
      fail_at(token.line, "expected a key of an AUX file, such as N, LC or @NUMVARS, but found " +
                              in_quotes(token.word) +
                              (token.word.starts_with('@') ? suggestion(token.word, names) : ""));
    }
    const Key key = known->second;
    const auto [first, added] = seen_.try_emplace(key, token.line);
    if (!added &&
        (key == Key::column_count || key == Key::row_count || key == Key::sense || key == Key::budget))
      fail_at(token.line, fmt::format("{} repeats what line {} gives", in_quotes(token.word), first->second));
    read_values(key, token);
  }

  void read_values(Key key, const Token& token) {
    switch (key) {
      case Key::column_count:
        column_count_ = read_count(token);
        return;
      case Key::row_count:
        row_count_ = read_count(token);
        return;
      case Key::column:
        return add(aux_.columns, value_of(token), /*may_be_index=*/true);
      case Key::row:
        return add(aux_.rows, value_of(token), /*may_be_index=*/true);
      case Key::cost:
        return aux_.costs.push_back(number_of(token));
      case Key::sense:
        return read_sense(value_of(token));
      case Key::column_list:
        while (goes_on(aux_.columns.size(), column_count_)) read_named_cost(take());
        return;
      case Key::row_list:
        while (goes_on(aux_.rows.size(), row_count_)) add(aux_.rows, take(), /*may_be_index=*/false);
        return;
      case Key::list_end:
        return;
      case Key::label:
        // It may be empty or hold blanks.
        for (const int line = next_.line; !next_.ends_list() && next_.line == line;) take();
        return;
      case Key::interdiction_cost:
        return interdiction_.costs.push_back(number_of(token));
      case Key::budget:
        interdiction_.budget = number_of(token);
        interdiction_.line = token.line;
        return;
    }
  }

  Count read_count(const Token& key) {
    const Token value = value_of(key);
    const double count = parse_number(value.word).value_or(-1);
    if (count < 0 || count > limits::rows || count != std::floor(count)) {
      fail_at(value.line, fmt::format("expected a whole number from 0 to {} for {}, but found {}",
                                      limits::rows, in_quotes(key.word), in_quotes(value.word)));
    }
    return {key, static_cast<std::size_t>(count)};
  }

  void read_sense(const Token& value) {
    const double sign = parse_number(value.word).value_or(0);
    const auto maximizes = std::abs(sign) == 1 ? std::optional(sign < 0) : says_maximize(value.word);
    if (!maximizes) {
      fail_at(value.line, "expected 1 or MIN, or -1 or MAX, for the follower's sense, but found " +
                              in_quotes(value.word));
    }
    aux_.maximizes = *maximizes;
  }

  void read_named_cost(const Token& name) {
    add(aux_.columns, name, /*may_be_index=*/false);
    if (next_.ends_list()) fail_at(name.line, "the column " + in_quotes(name.word) + " has no cost");
    const Token cost = take();
    aux_.costs.push_back(read_coefficient(cost.word, cost.line, "the cost of " + in_quotes(name.word)));
  }

  /// An early section has no end mark, so a plain key may follow its last entry.
  [[nodiscard]] bool goes_on(std::size_t entries, const std::optional<Count>& count) const {
    const bool may_be_key = next_.is_key() || next_.word.starts_with('@');
    return !next_.ends_list() && !(may_be_key && (!count || entries >= count->value));
  }

  static void add(std::vector<AuxFile::Reference>& list, const Token& token, bool may_be_index) {
    if (list.size() == limits::rows)
      fail_at(token.line, fmt::format("the file is over the limit of {} columns or rows", limits::rows));
    list.push_back({std::string(token.word), token.line, may_be_index});
  }

  [[nodiscard]] const Count& required(const std::optional<Count>& count, const std::string& what) const {
    if (!count) fail_at(next_.line, "the file ends without " + what);
    return *count;
  }

  static void require_count(const Count& count, std::size_t found, std::string_view noun) {
    if (found == count.value) return;
    fail_at(count.key.line, fmt::format("{} is {}, but the file lists {}", count.key.word, count.value,
                                        counted(static_cast<std::int64_t>(found), noun)));
  }

  Lines lines_;
  std::string_view rest_;  ///< Of the line in hand.
  Token next_;
  AuxFile aux_;
  AuxFile::Interdiction interdiction_;
  std::optional<Count> column_count_;
  std::optional<Count> row_count_;
  std::map<Key, int> seen_;  ///< The first line of each key.
};

}  // namespace

AuxFile read_aux(std::string_view text, Warnings& warnings) { return AuxReader(text).read(warnings); }

}  // namespace nasp
