#include "core/search/task.hpp"

#include "core/base/random.hpp"
#include "core/dispatch/surveying.hpp"
#include "core/rules/improving_moves.hpp"
#include "core/rules/polyhedra.hpp"
#include "core/rules/replies.hpp"
#include "core/rules/rivals.hpp"
#include "core/rules/solutions.hpp"
#include "core/rules/switches.hpp"
#include "core/search/searches.hpp"

namespace nasp {
namespace {

void search_alone(const Searched& searched, std::span<const double> cost, Precision precision, Visit& visit) {
  if (visit.goal.aim == Aim::least_curve) return search_curve(searched, cost, visit);
  const Quadratic& quadratic = searched.quadratic;
  const bool lists = visit.goal.aim == Aim::all_polyhedra;
  if (quadratic.column >= 0 && cost[quadratic.column] != 0 && (lists || !quadratic.rewritten.empty()))
    return search_quadratic(searched, cost, precision, visit);
  if (!lists) return search_linear(searched, cost, precision, visit);
  Polyhedra polyhedra(searched.lpcc, cost, precision);
  branch_and_bound(polyhedra, std::array<Rule*, 1>{&polyhedra}, Jumps::never, visit);
}

void search_jointly(const Problem& problem, std::span<const double> cost, Precision precision, Visit& visit) {
  NodeSolver relaxation(problem.lpcc, cost, precision);
  Pairs pairs(problem.lpcc, unsettled);
  Switches switches(problem.lpcc, problem.rivals, pairs);
  Rivals rivals(problem.rivals, relaxation,
                [&](const Searched& own, std::span<const double> at, Search& search) {
                  const Goal best;
                  Visit inner(search, best);
                  search_alone(own, at, precision, inner);
                });
  Solutions solutions(problem.lpcc);
  ReplyPool pool(problem.lpcc, visit.search);
  ImprovingMoves moves(problem.lpcc);
  Replies replies(problem.lpcc, pool, search_reply);
  branch_and_bound(relaxation, std::array<Rule*, 6>{&switches, &moves, &replies, &pairs, &rivals, &solutions},
                   Jumps::never, visit);
}

std::uint64_t hash_of_commons(const Problem& problem) {
  Fingerprint hash;
  const auto add = [&](std::span<const Product> products) {
    for (const auto& [first, second, coefficient] : products)
      hash.word(first).word(second).number(coefficient);
    hash.word(products.size());
  };
  add(problem.curved_cost);
  for (const Leader& leader : problem.commons.leaders) {
    for (const auto& [v, coefficient] : leader.linear) hash.word(v).number(coefficient);
    add(leader.products);
    hash.word(leader.constraints.size());
  }
  for (const int start : problem.commons.starts) hash.word(start);
  for (const Variable& variable : problem.commons.whole.variables) hash.number(variable.step);
  return hash.value();
}

std::uint64_t hash_of_dispatch(const Dispatch& dispatch) {
  Fingerprint hash;
  const auto add = [&](std::span<const double> values) {
    for (const double value : values) hash.number(value);
    hash.word(values.size());
  };
  add(dispatch.weights);
  for (const TimeSeries& need : dispatch.needs) add(need.values);
  for (const Quantity& one : dispatch.quantities) {
    for (const TimeSeries* series : {&one.cost, &one.slope, &one.lower, &one.upper, &one.tonnes})
      add(series->values);
    for (const auto& [balance, coefficient, is_later] : one.contributions) {
      add(coefficient.values);
      hash.word(balance).word(is_later ? 1 : 0);
    }
    for (const auto& [leader, share] : one.shares) hash.word(leader).number(share);
    hash.word(one.carrier).word(static_cast<std::uint64_t>(one.role));
  }
  for (const Instrument& instrument : dispatch.instruments) {
    for (const int bus : instrument.buses) hash.word(bus);
    hash.word(instrument.is_markup ? 1 : 0).number(instrument.damage);
  }
  return hash.word(dispatch.buses.size())
      .number(dispatch.reference_price)
      .number(dispatch.typical_load)
      .value();
}

}  // namespace

std::shared_ptr<const Problem> make_problem(Problem problem) {
  std::uint64_t& hash = problem.hash = fingerprint(problem.lpcc);
  // The rest of a quadratic follows from its products and the pairs.
  for (const auto& [first, second, coefficient] : problem.quadratic.products)
    hash = Fingerprint().word(hash).word(first).word(second).number(coefficient).value();
  if (!problem.conditions.empty()) hash = Fingerprint().word(hash).word(problem.conditions.size()).value();
  for (const Rival& rival : problem.rivals) {
    for (const auto& [column, coefficient] : rival.spending)
      hash = Fingerprint().word(hash).word(column).number(coefficient).value();
  }
  if (!problem.commons.empty()) hash = Fingerprint().word(hash).word(hash_of_commons(problem)).value();
  if (problem.dispatch) hash = hash_of_dispatch(*problem.dispatch);
  // An integer with many values and no digits has no pairs to show for it.
  for (const IntegerColumn& integer : problem.lpcc.integers) {
    const auto [lower, upper] = problem.lpcc.relaxation.columns[integer.column];
    if (integer.digits.empty() && lower < upper)
      hash = Fingerprint().word(hash).word(integer.column).number(integer.step).value();
  }
  return std::make_shared<const Problem>(std::move(problem));
}

Search perform(const Task& task, const Stop& stop) {
  const Stop::Scope scope(stop);
  const Problem& problem = *task.problem;
  const Precision precision = task.careful ? Precision::careful : Precision::normal;
  Search search = task.search;
  if (problem.dispatch) {
    search.findings = findings_of(*problem.dispatch, task.survey);
    return search;
  }
  std::optional<check::Checker> checker;
  if (search.cutoff > task.goal.checked_above) checker.emplace(problem, task.cost, search.ledger);
  Visit visit(search, task.goal, checker ? &*checker : nullptr);
  if (!problem.commons.empty()) {
    search_cells(problem, task.cost, stop, visit);
  } else if (!problem.rivals.empty()) {
    search_jointly(problem, task.cost, precision, visit);
  } else {
    search_alone(problem, task.cost, precision, visit);
  }
  return search;
}

void Executor::run(std::deque<Task>& queue, const Stop& stop, const Done& done) {
  while (!queue.empty()) perform_first(queue, stop, done);
}

void Executor::perform_first(std::deque<Task>& queue, const Stop& stop, const Done& done) {
  const Task task = std::move(queue.front());
  queue.pop_front();
  done(task.ticket, perform(task, stop));
}

}  // namespace nasp
