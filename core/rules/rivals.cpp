#include "core/rules/rivals.hpp"

#include <map>
#include <utility>

#include "core/base/error.hpp"
#include "core/lp/hessian.hpp"

namespace nasp {
namespace {

/// Beyond this many cuts, a task drops them between two nodes.
constexpr std::size_t most_cuts = 150;

Constraint cut_by(const Rival& rival, std::span<const double> response) {
  Constraint cut{{}, dot(rival.cost, response).beyond(tol::accumulated)};
  std::map<int, Sum> sums;
  for (const auto& [column, coefficient] : rival.spending) sums[column].add(-coefficient);
  for (const auto& [own, other, coefficient] : rival.interactions)
    sums[other].add(coefficient * response[own]);
  for (const auto& [column, sum] : sums) {
    if (sum.beyond(tol::accumulated) != 0) cut.terms.push_back({column, sum.value});
  }
  return cut;
}

}  // namespace

Verdict Rivals::propagate(Visit& visit) {
  if (solver_.cuts() > most_cuts) solver_.drop_cuts();
  last_.clear();
  visit.budget -= 2;
  return Verdict::pass;
}

Verdict Rivals::enforce(Visit& visit) {
  const Answer& answer = *visit.answer;
  // A gain that its cut does not remove is the LP's rounding error, and the certificate judges it.
  if (!visit.unbounded && std::exchange(last_, answer.values) == answer.values) return Verdict::pass;
  std::vector<Constraint> cuts = cuts_at(visit, /*all=*/false);
  // Along a ray no rival may come to spend more, which any cut of it rules out.
  const auto spends_more = [&](const Rival& rival) {
    return dot(rival.spending, answer.ray).share() > tol::margin;
  };
  if (cuts.empty() && visit.unbounded && std::any_of(rivals_.begin(), rivals_.end(), spends_more))
    cuts = cuts_at(visit, /*all=*/true);
  if (cuts.empty()) return Verdict::pass;
  if (solver_.cuts() > 20 * most_cuts) throw NumericalError("the cuts of a pure equilibrium do not end");
  solver_.add_cuts(cuts);
  visit.budget -= 12;
  return Verdict::again;
}

std::vector<Constraint> Rivals::cuts_at(Visit& visit, bool all) const {
  const std::span<const double> point = visit.answer->values;
  std::vector<Constraint> cuts;
  for (const Rival& rival : rivals_) {
    std::vector<Sum> sums(rival.cost.size());
    for (std::size_t j = 0; j < sums.size(); ++j) sums[j].add(rival.cost[j]);
    for (const auto& [own, other, coefficient] : rival.interactions)
      sums[own].add(coefficient * point[other]);
    std::vector<double> cost;
    cost.reserve(sums.size());
    for (const Sum& sum : sums) cost.push_back(sum.beyond(tol::data));
    const Sum spent = dot(sums, point.subspan(rival.first));
    Search search =
        start_search(rival.problem.lpcc, all ? infinity : spent.value - tol::accumulated * spent.size);
    respond_(rival.problem, cost, search);
    visit.budget -= search.nodes / 8;
    if (search.solutions.empty()) continue;
    if (search.unbounded()) throw NumericalError("a player of a game with an equilibrium is unbounded");
    std::vector<double>& response = search.solutions.back().point;
    response.resize(cost.size());
    if (const Quadratic& quadratic = rival.problem.quadratic; quadratic.column >= 0)
      response.back() = evaluate(quadratic.products, response).value;
    Sum gain;
    for (std::size_t j = 0; j < cost.size(); ++j) {
      const double own = point[rival.first + j];
      const double move = Sum{own - response[j], std::abs(own)}.beyond(tol::cancellation);
      if (move != 0)
        gain = {gain.value + cost[j] * move, gain.size + sums[j].size * (std::abs(own) + std::abs(move))};
    }
    // The LP could not hold a point off by less.
    if (all || gain.share() > tol::margin) cuts.push_back(cut_by(rival, response));
  }
  return cuts;
}

}  // namespace nasp
