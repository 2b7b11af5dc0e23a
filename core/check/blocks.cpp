#include "core/check/blocks.hpp"

#include "core/base/random.hpp"
#include "core/check/convexity.hpp"
#include "core/check/ledger.hpp"

namespace nasp::check {
namespace {

bool is_convex_beside(int link, std::span<const Product> products, std::size_t columns) {
  Meanings moves(columns);
  for (int j = 0; j < length(moves); ++j) {
    if (j != link) moves[j] = {{j, 1}};
  }
  return is_convex(products, moves);
}

}  // namespace

Blocks::Blocks(const Searched& whole, int primal, Split split)
    : whole_(whole), split_(std::move(split)), parts_(split_.blocks) {
  const std::vector<Interval>& columns = whole.lpcc.relaxation.columns;
  const auto take = [&](int j, Part& part) {
    const int column = part.problem.lpcc.relaxation.add_column(columns[j]);
    part.columns.push_back(j);
    if (j < primal) part.primal = column + 1;
    if (j == split_.link) part.problem.link = column;
    if (j == whole.quadratic.column) part.problem.quadratic.column = column;
  };
  for (int j = 0; j < length(columns); ++j) {
    if (j == split_.link || j == whole.quadratic.column) {
      for (Part& part : parts_) take(j, part);
    } else if (split_.block_of[j] >= 0) {
      take(j, parts_[split_.block_of[j]]);
    }
  }
  take_rows_and_pairs();
  take_integers();
  take_products();
}

int Blocks::local(int column, int block) const {
  const std::vector<int>& columns = parts_[block].columns;
  return static_cast<int>(std::ranges::lower_bound(columns, column) - columns.begin());
}

void Blocks::take_rows_and_pairs() {
  const auto& [lp, pairs, integers, followers] = whole_.lpcc;
  std::vector<int> homes(lp.rows.size(), anywhere);
  std::vector<int> rows(lp.rows.size());
  std::vector<Term> terms;
  for (int r = 0; r < length(lp.rows); ++r) {
    for (const Term& term : lp.row(r)) homes[r] = shared(homes[r], home_of(term.index));
  }
  // A row of the link alone goes with its pair, and else with the first block.
  for (const auto& [first, second, follows] : pairs) {
    if (first.is_row && !second.is_row && homes[first.index] == anywhere)
      homes[first.index] = home_of(second.index);
  }
  for (int r = 0; r < length(lp.rows); ++r) {
    if (homes[r] == anywhere) homes[r] = 0;
    // A block's cost may be convex only where its sums have their values.
    if (homes[r] < 0 && defines_a_sum(lp, r) && home_of(lp.row(r).back().index) >= 0) holds_ = false;
    if (homes[r] < 0) continue;
    terms.clear();
    for (const auto& [j, coefficient] : lp.row(r)) terms.push_back({local(j, homes[r]), coefficient});
    rows[r] = parts_[homes[r]].problem.lpcc.relaxation.add_row(terms, lp.rows[r]);
  }
  const auto home = [&](Slack slack) { return slack.is_row ? homes[slack.index] : home_of(slack.index); };
  for (int k = 0; k < length(pairs); ++k) {
    Pair pair = pairs[k];
    int block = shared(home(pair.first), home(pair.second));
    if (block == anywhere) block = 0;
    holds_ = holds_ && block >= 0;
    if (!holds_) return;
    for (Slack* slack : {&pair.first, &pair.second})
      slack->index = slack->is_row ? rows[slack->index] : local(slack->index, block);
    parts_[block].problem.lpcc.pairs.push_back(pair);
    parts_[block].pairs.push_back(k);
  }
  take_followers(homes, rows);
  for (int j = 0; j < length(whole_.conditions); ++j) {
    const int row = whole_.conditions[j];
    if (row < 0 || homes[row] < 0 || homes[row] != home_of(j)) continue;
    Searched& block = parts_[homes[row]].problem;
    block.conditions.resize(block.lpcc.relaxation.columns.size(), -1);
    block.conditions[local(j, homes[row])] = rows[row];
  }
}

void Blocks::take_followers(std::span<const int> homes, std::span<const int> rows) {
  for (IntegerFollower follower : whole_.lpcc.followers) {
    const int block = split_.block_of[follower.columns.front()];
    for (const int column : follower.columns) holds_ = holds_ && block >= 0 && home_of(column) == block;
    if (!holds_) return;
    follower.renumber([&](int column) { return local(column, block); },
                      [&](int row) {
                        holds_ = holds_ && homes[row] == block;
                        return rows[row];
                      });
    parts_[block].problem.lpcc.followers.push_back(std::move(follower));
  }
}

void Blocks::take_integers() {
  for (IntegerColumn integer : whole_.lpcc.integers) {
    int block = home_of(integer.column);
    for (const Term& digit : integer.digits) block = shared(block, home_of(digit.index));
    if (block == anywhere) block = 0;
    holds_ = holds_ && block >= 0 && !integer.is_endless();
    if (!holds_) return;
    const std::vector<int>& own = parts_[block].pairs;
    integer.first_pair = static_cast<int>(std::ranges::lower_bound(own, integer.first_pair) - own.begin());
    integer.column = local(integer.column, block);
    for (Term& digit : integer.digits) digit.index = local(digit.index, block);
    parts_[block].problem.lpcc.integers.push_back(std::move(integer));
  }
}

void Blocks::take_products() {
  const Quadratic& quadratic = whole_.quadratic;
  const auto take = [&](std::span<const Product> products, std::vector<Product> Quadratic::*list) {
    for (const auto& [first, second, coefficient] : products) {
      int block = shared(home_of(first), home_of(second));
      if (block == anywhere) block = 0;
      holds_ = holds_ && block >= 0;
      if (holds_)
        (parts_[block].problem.quadratic.*list)
            .push_back({local(first, block), local(second, block), coefficient});
    }
  };
  const auto take_terms = [&](std::span<const Term> terms, std::vector<Term> Quadratic::*list) {
    for (const auto& [column, coefficient] : terms) {
      const int block = column == split_.link ? 0 : home_of(column);
      holds_ = holds_ && block >= 0;
      if (holds_) (parts_[block].problem.quadratic.*list).push_back({local(column, block), coefficient});
    }
  };
  const auto suits = [&](std::span<const Product> products) {
    return split_.link < 0 || is_convex_beside(split_.link, products, split_.block_of.size());
  };
  take(quadratic.products, &Quadratic::products);
  if (suits(quadratic.rewritten)) {
    take(quadratic.rewritten, &Quadratic::rewritten);
    take_terms(quadratic.linear, &Quadratic::linear);
  } else {
    take(quadratic.products, &Quadratic::rewritten);
    holds_ = holds_ && suits(quadratic.products);
  }
  if (split_.link < 0) take_terms(quadratic.concave, &Quadratic::concave);
}

Blocks::Costs Blocks::costs(std::span<const double> cost) const {
  const Polyhedron& lp = whole_.lpcc.relaxation;
  std::vector<double> rest(cost.begin(), cost.end());
  Costs costs;
  for (const auto& [row, total] : split_.spans) {
    const double multiplier = total.index < 0 ? 0 : rest[total.index] / total.coefficient;
    if (multiplier == 0) continue;
    costs.constant += multiplier * lp.rows[row].lower;
    for (const auto& [j, coefficient] : lp.row(row)) {
      if (j >= length(rest) || lp.rows[row].lower != lp.rows[row].upper) return {};
      rest[j] = Sum{rest[j] - multiplier * coefficient, std::abs(rest[j])}.beyond(tol::rounding);
    }
  }
  for (int j = 0; j < length(rest); ++j) {
    if (rest[j] != 0 && home_of(j) == -1 && j != whole_.quadratic.column) return {};
  }
  for (const Part& part : parts_) {
    std::vector<double>& own = costs.of_blocks.emplace_back(part.primal);
    for (int j = 0; j < part.primal; ++j) own[j] = rest[part.columns[j]];
    const Quadratic& quadratic = part.problem.quadratic;
    if (quadratic.column >= 0 &&
        quadratic.products.size() + quadratic.rewritten.size() + quadratic.linear.size() == 0)
      own[quadratic.column] = 0;
    if (split_.link >= 0 && split_.link < length(rest)) rest[split_.link] = 0;
  }
  return costs;
}

Ledger Blocks::joined(std::span<const Ledger* const> ledgers, std::span<const double> cost) const {
  auto [own, least] = costs(cost);
  if (!holds_ || own.size() != ledgers.size() || own.empty()) return {};
  std::vector<const Curve*> floors;
  for (std::size_t b = 0; b < parts_.size(); ++b) {
    const double proved = proved_least(*ledgers[b], parts_[b].problem, own[b]);
    if (proved == infinity && ledgers[b]->floor.empty()) return whole_ledger(whole_, cost, infinity);
    // A relief may move the link, and so holds only for the blocks together.
    const bool is_curve =
        proved == infinity && (ledgers[b]->reliefs == 0 || ledgers[b]->reliefs == Fingerprint().value());
    least += split_.link < 0 ? proved : is_curve ? 0 : -infinity;
    floors.push_back(&ledgers[b]->floor);
  }
  if (split_.link >= 0 && least > -infinity) {
    const std::vector<Arc> minima = minima_of(sum_of(floors));
    const double lowest = minima.empty() ? infinity : minima.front().value;
    least += may_be_lower(floors, lowest) ? -infinity : lowest;
  }
  return whole_ledger(whole_, cost, least);
}

}  // namespace nasp::check
