#include "core/solver/policy.hpp"

#include "core/base/random.hpp"
#include "core/check/course.hpp"
#include "core/check/pooling.hpp"
#include "core/contest/policy_contest.hpp"
#include "core/contest/typical_hours.hpp"
#include "core/solver/contest_solver.hpp"
#include "core/solver/planning.hpp"

namespace nasp {
namespace {

/// A game of many hours is played on this many typical ones. Each certificate that fails corrects their
/// payoffs, and after so many the game is played on all hours.
constexpr int hours_played = 256;
constexpr int most_corrections = 6;

class PolicySolver : public ContestSolver {
 public:
  PolicySolver(const Game& game, const SolveOptions& options, const Resources& resources, SolveState& state)
      : ContestSolver(options, resources, state, plan_for_policy(options)),
        game_(game),
        all_(surveyors_for(game, resources)),
        units_(all_.dispatch()) {}

 private:
  /// A government starts as if its plants were alone in the world, and a firm at its costs.
  std::optional<Result> start() override {
    Random random(options_.seed);
    Strategies strategies;
    bool has_choice = false;
    for (const Instrument& instrument : all_.dispatch().instruments) {
      const auto [lower, upper] = instrument.range;
      const double value = options_.seed == 0 ? instrument.damage : std::lerp(lower, upper, random.unit());
      strategies.push_back({{1, {std::clamp(value, lower, upper) / units_.units[strategies.size()]}}});
      step_.samples.push_back({{{0, strategies.back()[0].values}, 0}});
      has_choice = has_choice || lower < upper;
    }
    if (!has_choice) step_.found = {strategies, {}, std::vector<double>(strategies.size()), 0};
    return std::nullopt;
  }

  [[nodiscard]] bool plays_typical_hours() const {
    return all_.dispatch().hours() > 2 * hours_played && all_.dispatch().hours_joined() == 1 &&
           step_.corrections < most_corrections;
  }

  PolicyContest& contest() {
    const bool is_typical = plays_typical_hours();
    if (is_typical && !typical_)
      typical_.emplace(std::make_shared<const Dispatch>(typical_hours(all_.dispatch(), hours_played)),
                       resources_);
    const Surveyors& played = is_typical ? *typical_ : all_;
    if (!contest_ || &contest_->surveyors() != &played)
      contest_.emplace(played, units_, options_.memory_limit);
    if (!is_typical) return *contest_;
    note(Method::typical_hours, state_.methods);
    for (int i = 0; i < length(step_.corrected_at); ++i) {
      note(Method::correcting, state_.methods);
      const Landscape& truth = landscapes(step_.corrected_at)[i];
      contest_->correct(i, step_.corrected_at, truth.knots, heights_in(truth.profile));
    }
    return *contest_;
  }

  std::optional<Result> search(Method method) override {
    note(Method::following, state_.methods);
    PolicyContest& asked = contest();
    // Typical hours leave room for what their correction misses.
    const double tolerance = plan_.least_gain / (plays_typical_hours() ? 2 : 1);
    for (bool goes_on = true; goes_on;) goes_on = play(asked, method, tolerance, [](Rivalry& /*state*/) {});
    // Only all hours can tell that the last method has failed.
    if (step_.found.strategies.empty() && method == plan_.refinement.back() && plays_typical_hours() &&
        step_.corrections == 0) {
      step_.found = step_.best;
      commit();
    }
    return std::nullopt;
  }

  bool learns_from(const Standing& failed) override {
    if (!plays_typical_hours()) return false;
    step_.corrected_at = failed.strategies;
    ++step_.corrections;
    return true;
  }

  const std::vector<Landscape>& landscapes(const Strategies& strategies) {
    if (strategies != surveyed_) {
      landscapes_ = landscapes_of(all_, units_.to_original(strategies), options_.turnover_tolerance);
      surveyed_ = strategies;
    }
    return landscapes_;
  }

  Result certified(const Standing& standing) override {
    Result result = certify_policy(game_, units_.to_original(standing.strategies),
                                   landscapes(standing.strategies), options_.turnover_tolerance);
    step_.best = standing;
    for (std::size_t i = 0; i < result.players.size(); ++i)
      step_.best.regrets[i] = result.players[i].regret / units_.turnover;
    step_.best.regret = max_norm(step_.best.regrets);
    return result;
  }

  void complete(Result& result) override {
    if (result.has_strategies()) add_figures(all_, landscapes_, result);
  }

  void describe(const Standing& standing, Result& result) const override {
    std::vector<double> regrets(standing.regrets.size());
    add_scaled(regrets, units_.turnover, standing.regrets);
    describe_policy(game_, units_.to_original(standing.strategies), regrets, result);
    for (PlayerResult& player : result.players) player.objective = std::numeric_limits<double>::quiet_NaN();
  }

  [[nodiscard]] std::string why_undecided() const override {
    return options_.pure
               ? "no pure equilibrium was found, and there may be none; without --pure the leaders may mix"
               : "neither responding in turn nor mixing came within the tolerance; a larger offer_rise "
                 "softens a price war, and a larger --tolerance accepts more";
  }

  const Game& game_;
  Surveyors all_;
  PolicyUnits units_;
  std::optional<Surveyors> typical_;
  std::optional<PolicyContest> contest_;
  Strategies surveyed_;  ///< Those of the landscapes, in working units.
  std::vector<Landscape> landscapes_;
};

}  // namespace

Surveyors surveyors_for(const Game& game, const Resources& resources) {
  return {std::make_shared<const Dispatch>(check::pooled(*game.dispatch)), resources};
}

Result solve_policy(const Game& game, const SolveOptions& options, const Resources& resources,
                    SolveState& state) {
  const Stop::Scope scope(resources.stop);
  return PolicySolver(game, options, resources, state).run();
}

}  // namespace nasp
