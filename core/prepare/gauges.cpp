#include "core/prepare/gauges.hpp"

#include <map>

#include "core/base/error.hpp"
#include "core/check/cuts.hpp"
#include "core/check/follower_program.hpp"
#include "core/model/integer_followers.hpp"

namespace nasp {
namespace {

class Gauges {
 public:
  explicit Gauges(Lpcc& problem) : lp_(problem.relaxation), steps_(check::steps_of(problem)) {
    for (int r = 0; r < length(lp_.rows); ++r) {
      std::vector<Term> terms(lp_.row(r).begin(), lp_.row(r).end());
      combine(terms);
      rows_.emplace(std::move(terms), r);
    }
  }

  /// For those terms of a follower's columns that begin at `first`.
  Gauge of(const IntegerFollower& follower, std::span<const Term> sum, int first = 0) {
    std::vector<Term> terms;
    for (const auto& [k, coefficient] : sum) {
      if (k >= first) terms.push_back({follower.columns[k], coefficient});
    }
    combine(terms);
    if (terms.empty()) return {};
    if (terms.size() == 1) return {terms[0].index, false, terms[0].coefficient, steps_[terms[0].index]};
    double factor = power_of_two(largest_coefficient(terms));
    std::vector<double> multiples;
    multiples.reserve(terms.size());
    for (Term& term : terms) multiples.push_back((term.coefficient /= factor) * steps_[term.index]);
    std::vector<Term> negated = terms;
    for (Term& term : negated) term.coefficient = -term.coefficient;
    if (!rows_.contains(terms) && rows_.contains(negated)) {
      terms = std::move(negated);
      factor = -factor;
    }
    const auto [row, is_new] = rows_.try_emplace(terms, length(lp_.rows));
    if (is_new) lp_.add_row(terms, unrestricted);
    return {row->second, true, factor, common_step(multiples)};
  }

 private:
  Polyhedron& lp_;
  std::vector<double> steps_;
  std::map<std::vector<Term>, int> rows_;
};

}  // namespace

void add_integer_followers(const Player& player, const KktSystem& system, int first, Lpcc& problem) {
  if (player.integer_parts.empty()) return;
  Gauges gauges(problem);
  std::map<int, const IntegerColumn*> endless;
  for (const IntegerColumn& integer : problem.integers) {
    if (integer.is_endless()) endless[integer.column] = &integer;
  }
  for (const Follower& part : player.integer_parts) {
    IntegerFollower follower = check::follower_of(player, part);
    follower.number = first++;
    for (int k = 0; k < length(follower.columns); ++k) {
      const int column = follower.columns[k] = system.column_of[follower.columns[k]];
      if (k >= follower.own() && endless.contains(column)) {
        throw InputError(endless[column]->complaint + ", which is in a constraint of the integer follower '" +
                         part.name + "'; give it bounds that are less than a million apart");
      }
    }
    // Without a cost, each of its choices is optimal.
    if (max_norm(follower.cost) == 0) continue;
    follower.of_cost = gauges.of(follower, sparse(follower.cost));
    for (int r = 0; r < length(follower.program.rows); ++r) {
      follower.of_rows.push_back(gauges.of(follower, follower.program.row(r)));
      follower.of_links.push_back(gauges.of(follower, follower.program.row(r), follower.own()));
    }
    problem.followers.push_back(std::move(follower));
  }
}

}  // namespace nasp
