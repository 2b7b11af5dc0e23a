#include "core/solver/commons.hpp"

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/base/random.hpp"
#include "core/cells/chart.hpp"
#include "core/check/alone.hpp"
#include "core/contest/common_contest.hpp"
#include "core/contest/rounds.hpp"
#include "core/equilibrium/reasons.hpp"
#include "core/prepare/commons.hpp"
#include "core/solver/commons_result.hpp"
#include "core/solver/planning.hpp"

namespace nasp {
namespace {

/// What equilibria are ranked by, the less the better, in the game's own variables.
Leader criterion_of(const Game& game, const SolveOptions& options) {
  if (options.selection == Selection::welfare) return total_of(game.commons);
  Leader criterion;
  const double sign = options.selection == Selection::maximum ? -1 : 1;
  for (const auto& [symbol, coefficient] :
       options.selection == Selection::any ? Linear() : options.criterion) {
    if (!symbol.is_one()) criterion.linear.push_back({game.commons.place_of(symbol), sign * coefficient});
  }
  return criterion;
}

/// Runs the methods of the plan until one has an answer that passes its certificate.
class CommonSolver {
 public:
  CommonSolver(const Game& game, const SolveOptions& options, const Resources& resources, SolveState& state)
      : game_(game),
        options_(options),
        resources_(resources),
        state_(state),
        plan_(plan_for_commons(options)),
        working_(game.commons),
        step_(state.rivalry) {
    Problem problem = problem_of(working_.commons());
    Leader criterion = working_.working_criterion(criterion_of(game, options));
    cost_.resize(game.commons.whole.variables.size());
    for (const auto& [v, coefficient] : criterion.linear) cost_[v] = coefficient;
    problem.curved_cost = std::move(criterion.products);
    problem_ = make_problem(std::move(problem));
  }

  Result run() {
    try {
      return decided();
    } catch (const Stopped& stop) {
      Result result = result_of(stop, options_);
      const Stop::Scope reporting;
      if (!step_.best.responses.empty()) describe_commons(game_, working_, step_.best, result);
      return result;
    }
  }

 private:
  Result decided() {
    if (step_.samples.empty() && !start()) return infeasible();
    for (; step_.method < length(plan_.refinement); next_method()) {
      const Method method = plan_.refinement[step_.method];
      note(method, state_.methods);
      try {
        if (std::optional<Result> result = answer_of(method)) return std::move(*result);
      } catch (const NumericalError&) {
        // The next method asks other questions.
        if (step_.method + 1 == length(plan_.refinement) && step_.best.strategies.empty()) throw;
      }
    }
    return undecided();
  }

  std::optional<Result> answer_of(Method method) {
    if (step_.found.strategies.empty() && method != Method::cells) loop(method);
    if (step_.found.strategies.empty() && method == Method::cells && rules_out_pure() && options_.pure)
      return none_pure();
    if (step_.found.strategies.empty()) return std::nullopt;
    Result result = certified(step_.found);
    return result.certificate.passed ? std::optional(std::move(result)) : std::nullopt;
  }

  void commit() {
    state_.rivalry = step_;
    state_.journal.entries.clear();
    resources_.progressed();
  }

  void next_method() {
    ++step_.method;
    step_.round = 0;
    step_.found = {};
    commit();
  }

  CommonContest contest() { return {working_, *problem_, resources_, state_.journal, options_.memory_limit}; }

  /// The values of all variables at the middle of the leaders' ranges, or at the point that a seed picks; or
  /// else at any feasible one.
  std::vector<double> first_outcome(CommonContest& asked) const {
    const Commons& commons = problem_->commons;
    Random random(options_.seed);
    std::vector<double> choice;
    for (const Variable& variable : std::span(commons.whole.variables).first(commons.starts.back())) {
      const auto [lower, upper] = intersection(variable.bounds, {-typical_cost, typical_cost});
      const double share = options_.seed == 0 ? 0.5 : random.unit();
      const double value =
          std::isfinite(variable.bounds.upper - variable.bounds.lower) ? lower + share * (upper - lower) : 0;
      const double whole = variable.step == 0 ? value : variable.step * std::round(value / variable.step);
      choice.push_back(std::clamp(whole, variable.bounds.lower, variable.bounds.upper));
    }
    std::vector<double> values = commons.own_followers == 0 ? asked.outcome(choice) : std::vector<double>();
    if (!values.empty()) return values;
    const Game all{"", {together(game_.commons)}, {}};
    return working_.to_working(
        optima_of(all, std::array{infinity}, resources_, state_.journal, options_.memory_limit)
            .front()
            .values);
  }

  [[nodiscard]] Standing standing_at(const std::vector<double>& values) const {
    const std::vector<int>& starts = game_.commons.starts;
    Standing standing{
        {}, {{values.begin() + starts.back(), values.end()}}, std::vector<double>(starts.size() - 1), 0};
    for (std::size_t i = 0; i + 1 < starts.size(); ++i)
      standing.strategies.push_back({{1, {values.begin() + starts[i], values.begin() + starts[i + 1]}}});
    return standing;
  }

  /// False if no strategies are feasible together.
  bool start() {
    CommonContest asked = contest();
    const std::vector<double> values = first_outcome(asked);
    if (values.empty()) return false;
    for (const Strategy& strategy : standing_at(values).strategies)
      step_.samples.push_back({{{0, strategy.front().values}, 0}});
    commit();
    return true;
  }

  static void add_responses(CommonContest& asked, Standing& standing) {
    if (standing.strategies.empty() || !standing.responses.empty()) return;
    std::vector<std::vector<double>> responses;
    for (const SupportPoint& combination : combinations(standing.strategies)) {
      const std::vector<double> values = asked.outcome(combination.values);
      responses.emplace_back(values.begin() + length(combination.values), values.end());
    }
    standing.responses = std::move(responses);
  }

  void loop(Method method) {
    for (bool goes_on = true; goes_on;) {
      CommonContest asked = contest();
      for (int i = 0; i < length(game_.players); ++i) {
        if (asked.follows(i)) note(Method::following, state_.methods);
      }
      Rivalry next = step_;
      Rounds rounds(asked, next, plan_.least_gain);
      std::vector<Round> played;
      while (goes_on && length(played) < Rounds::in_step) {
        goes_on = method == Method::turns ? rounds.take_turns() : rounds.mix(method == Method::undercutting);
        add_responses(asked, next.best);
        add_responses(asked, next.found);
        step_ = next;
        Round& round = played.emplace_back(Round{0, rounds.regret()});
        for (const std::vector<Sample>& samples : next.samples) round.polyhedra += length(samples);
      }
      state_.rounds.insert(state_.rounds.end(), played.begin(), played.end());
      if (goes_on || !step_.found.strategies.empty()) commit();
    }
  }

  /// Searches the cells. If it finds the equilibrium that the options ask for, that becomes `found`.
  bool rules_out_pure() {
    Encoding first(problem_->lpcc.pairs.size(), unsettled);
    if (!problem_->conditions.empty()) {
      CommonContest asked = contest();
      first = cell_of(problem_->lpcc, first_outcome(asked));
    }
    const Game none;
    const std::vector<KktSystem> systems;
    Oracle oracle(none, systems, resources_, state_.journal, /*careful=*/false, options_.memory_limit);
    const auto keep_best = [&](const Search& search, double /*bound*/) {
      if (!search.solutions.empty()) step_.best = standing_at(search.solutions.back().point);
    };
    const bool takes_any = options_.selection == Selection::any;
    const Search search = oracle.search(problem_, cost_, takes_any, infinity, keep_best, first);
    keep_best(search, 0);
    const bool is_complete = search.ledger.least > -infinity;
    if (search.solutions.empty() || !(is_complete || takes_any)) return is_complete;
    step_.found = step_.best;
    commit();
    return false;
  }

  /// The result with the regrets that global best responses show. The best strategies so far get those too.
  Result certified(const Standing& standing) {
    Result result;
    describe_commons(game_, working_, standing, result);
    result.status = Status::equilibrium;
    for (PlayerResult& player : result.players) player.regret = std::numeric_limits<double>::quiet_NaN();
    std::vector<double> regrets;
    result.certificate = certify_commons(game_, result, options_, resources_, state_.journal, regrets);
    regrets.resize(game_.players.size(), infinity);
    for (std::size_t i = 0; i < regrets.size(); ++i) result.players[i].regret = regrets[i];
    result.epsilon = is_exact(result.certificate) ? infinity : max_norm(regrets);
    step_.best = standing;
    for (int i = 0; i < length(regrets); ++i)
      step_.best.regrets[i] = regrets[i] / (typical_cost * working_.cost_unit(i));
    step_.best.regret = max_norm(step_.best.regrets);
    return result;
  }

  [[nodiscard]] Result without_equilibrium(ProofKind kind, Certificate certificate) const {
    Result result;
    result.status = certificate.passed ? Status::no_equilibrium : Status::numerical_failure;
    result.proof.kind = certificate.passed ? kind : ProofKind::none;
    result.reason = certificate.passed ? reason_of(game_, result.proof)
                                       : "no answer passed its check: " + certificate.method;
    result.certificate = std::move(certificate);
    return result;
  }

  Result infeasible() {
    return without_equilibrium(ProofKind::infeasible_game,
                               certify_infeasible(game_, options_, resources_, state_.journal));
  }

  [[nodiscard]] Result none_pure() const {
    return without_equilibrium(
        ProofKind::none_pure,
        {true, "some leader gains at every point of every cell; the search is trusted"});
  }

  Result undecided() {
    Result result = step_.best.strategies.empty() ? Result() : certified(step_.best);
    if (result.certificate.passed && options_.selection == Selection::any) return result;
    result.status = Status::undecided;
    result.reason =
        options_.pure
            ? "the search of all cells came to no certain answer, as can be where variables or the criterion "
              "have no bounds, or numbers differ widely in size"
            : "neither responding in turn nor mixing came to an equilibrium, and the search of all cells "
              "found no pure one";
    result.certificate = {};
    return result;
  }

  const Game& game_;
  const SolveOptions& options_;
  const Resources& resources_;
  SolveState& state_;
  Plan plan_;
  WorkingCommons working_;
  std::shared_ptr<const Problem> problem_;
  std::vector<double> cost_;  ///< The linear part of the criterion.
  Rivalry step_;              ///< The state's, as the step in progress has changed it.
};

}  // namespace

Result solve_commons(const Game& game, const SolveOptions& options, const Resources& resources,
                     SolveState& state) {
  const Stop::Scope scope(resources.stop);
  Result result;
  try {
    result = CommonSolver(game, options, resources, state).run();
  } catch (const NumericalError& error) {
    result.status = Status::numerical_failure;
    result.reason = error.what();
  }
  return result;
}

}  // namespace nasp
