#include "core/rules/root_cuts.hpp"

#include <map>

#include "core/base/random.hpp"
#include "core/lp/simplex.hpp"
#include "core/rules/separation.hpp"

namespace nasp {
namespace {

/// The round that drops the cuts which are not tight. The basis loses them too.
check::CutRound without_loose_cuts(int own_rows, Basis& basis) {
  check::CutRound round;
  for (int r = own_rows; r < length(basis.rows); ++r) {
    if (basis.rows[r] != place::basic) round.kept.push_back(r);
  }
  basis.rows.erase(std::remove(basis.rows.begin() + own_rows, basis.rows.end(), place::basic),
                   basis.rows.end());
  return round;
}

RootCuts find_root_cuts(const Lpcc& problem, std::span<const double> cost, Precision precision) {
  constexpr int most_rounds = 30;
  // The rounds end once the last few have brought less than this share of the gain.
  constexpr int last_few = 3;
  constexpr double least_share = 0.02;
  RootCuts root{problem, {}, {}};
  check::Cuts cuts(problem);
  std::vector<double> bounds;
  for (bool goes_on = true; goes_on;) {
    Simplex lp(cuts.lp(), cost, precision);
    lp.set_basis(root.basis);
    lp.set_first_cut(length(problem.relaxation.rows));
    if (lp.solve() != LpStatus::optimal) break;
    root.basis = lp.basis();
    bounds.push_back(lp.objective());
    const bool stalls = length(bounds) > last_few && bounds.back() - bounds.rbegin()[last_few] <=
                                                         least_share * (bounds.back() - bounds.front());
    std::vector<check::Rounding> added;
    if (!stalls && length(bounds) <= most_rounds) added = separate(cuts, lp.answer(), root.basis);
    goes_on = !added.empty();
    root.rounds.push_back(without_loose_cuts(length(problem.relaxation.rows), root.basis));
    root.rounds.back().added = std::move(added);
    cuts.apply(root.rounds.back());
  }
  root.problem.relaxation = cuts.lp();
  return root;
}

}  // namespace

std::shared_ptr<const RootCuts> root_cuts(const Lpcc& problem, std::span<const double> cost,
                                          Precision precision) {
  constexpr std::size_t most_kept = 32;
  thread_local std::map<std::uint64_t, std::shared_ptr<const RootCuts>> kept;
  Fingerprint key;
  key.word(fingerprint(problem)).word(precision == Precision::careful ? 1 : 0);
  for (const IntegerColumn& integer : problem.integers) key.word(integer.column).number(integer.step);
  for (const double value : cost) key.number(value);
  if (const auto found = kept.find(key.value()); found != kept.end()) return found->second;
  auto made = std::make_shared<const RootCuts>(find_root_cuts(problem, cost, precision));
  if (kept.size() == most_kept) kept.clear();
  return kept[key.value()] = std::move(made);
}

}  // namespace nasp
