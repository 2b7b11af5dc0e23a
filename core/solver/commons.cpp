#include "core/solver/commons.hpp"

#include <fmt/format.h>

#include "core/base/random.hpp"
#include "core/cells/chart.hpp"
#include "core/check/alone.hpp"
#include "core/contest/common_contest.hpp"
#include "core/equilibrium/reasons.hpp"
#include "core/prepare/commons.hpp"
#include "core/solver/commons_result.hpp"
#include "core/solver/contest_solver.hpp"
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

class CommonSolver : public ContestSolver {
 public:
  CommonSolver(const Game& game, const SolveOptions& options, const Resources& resources, SolveState& state)
      : ContestSolver(options, resources, state, plan_for_commons(options)),
        game_(game),
        working_(game.commons) {
    Problem problem = problem_of(working_.commons());
    Leader criterion = working_.working_criterion(criterion_of(game, options));
    cost_.resize(game.commons.whole.variables.size());
    for (const auto& [v, coefficient] : criterion.linear) cost_[v] = coefficient;
    problem.curved_cost = std::move(criterion.products);
    problem_ = make_problem(std::move(problem));
  }

 private:
  std::optional<Result> search(Method method) override {
    if (method != Method::cells) loop(method);
    if (method == Method::cells && rules_out_pure() && options_.pure) return none_pure();
    return std::nullopt;
  }

  void describe(const Standing& standing, Result& result) const override {
    if (!standing.responses.empty()) describe_commons(game_, working_, standing, result);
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

  std::optional<Result> start() override {
    CommonContest asked = contest();
    const std::vector<double> values = first_outcome(asked);
    if (values.empty()) return infeasible();
    for (const Strategy& strategy : standing_at(values).strategies)
      step_.samples.push_back({{{0, strategy.front().values}, 0}});
    return std::nullopt;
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
      goes_on = play(asked, method, plan_.least_gain, [&](Rivalry& next) {
        add_responses(asked, next.best);
        add_responses(asked, next.found);
      });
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

  Result certified(const Standing& standing) override {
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

  [[nodiscard]] std::string why_undecided() const override {
    return options_.pure
               ? "the search of all cells came to no certain answer, as can be where variables or the "
                 "criterion "
                 "have no bounds, or numbers differ widely in size"
               : "neither responding in turn nor mixing came to an equilibrium, and the search of all cells "
                 "found no pure one";
  }

  const Game& game_;
  WorkingCommons working_;
  std::shared_ptr<const Problem> problem_;
  std::vector<double> cost_;  ///< The linear part of the criterion.
};

}  // namespace

Result solve_commons(const Game& game, const SolveOptions& options, const Resources& resources,
                     SolveState& state) {
  const Stop::Scope scope(resources.stop);
  return CommonSolver(game, options, resources, state).run();
}

}  // namespace nasp
