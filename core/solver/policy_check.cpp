#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/solver/policy.hpp"

namespace nasp {
namespace {

/// Finds the first figure of a result that is not the true one.
class Comparison {
 public:
  Comparison(const Game& game, const PolicyResult& truth) : game_(game), truth_(truth) {}

  void numbers(const std::string& what, double stated, double right, double size) {
    const bool agrees =
        std::isnan(right) ? std::isnan(stated) : std::abs(stated - right) <= tol::feasibility * size;
    if (!agrees && !fault) fault = fmt::format("{} is {:.12g}, not {:.12g}", what, right, stated);
  }

  void outcomes(const std::string& name, const PolicyOutcome& stated, const PolicyOutcome& right) {
    const double tonnes = std::abs(right.tonnes) + std::abs(truth_.no_policy.tonnes);
    numbers("the number of players " + name, length(stated.players), length(right.players), 0);
    numbers("the total of tonnes " + name, stated.tonnes, right.tonnes, tonnes);
    energies("all " + name, stated.energy, right.energy);
    for (std::size_t i = 0; i < right.players.size() && !fault; ++i) {
      const std::string whose = fmt::format("'{}' {}", game_.players[i].name, name);
      const Account& own = right.players[i];
      numbers("the objective of " + whose, stated.players[i].objective, own.objective, truth_.turnover);
      numbers("the number of tonnes of " + whose, stated.players[i].tonnes, own.tonnes, tonnes);
      numbers("the mean price of " + whose, stated.players[i].mean_price, own.mean_price,
              game_.dispatch->reference_price + std::abs(own.mean_price));
      energies(whose, stated.players[i].energy, own.energy);
    }
  }

  void prospects(int leader, const Prospect& stated, const Landscape& landscape) {
    const Prospect& right = truth_.prospects[leader];
    const std::string whose = fmt::format("'{}'", game_.players[leader].name);
    numbers("the leakage of " + whose, stated.leakage, right.leakage, 1 / tol::least_size);
    lists("a value of the curve of " + whose, stated.values, right.values, max_norm(right.values));
    lists("a payoff of the curve of " + whose, stated.payoffs, right.payoffs, truth_.turnover);
    // Other knots give other ends, but none beyond those of twice or half the margin.
    const Interval inner = landscape.flat(tol::flat * truth_.turnover / 2);
    const Interval outer = landscape.flat(tol::flat * truth_.turnover * 2);
    const auto [lower, upper] = stated.flat;
    if (!(outer.lower <= lower && lower <= inner.lower && inner.upper <= upper && upper <= outer.upper) &&
        !fault)
      fault = fmt::format("the payoff of {} is flat from {:.6g} to {:.6g}", whose, right.flat.lower,
                          right.flat.upper);
  }

  std::optional<std::string> fault;

 private:
  void lists(const std::string& what, std::span<const double> stated, std::span<const double> right,
             double size) {
    if (stated.size() != right.size() && !fault) fault = what + " is missing or too many";
    for (std::size_t k = 0; k < right.size() && !fault; ++k) numbers(what, stated[k], right[k], size);
  }
  void energies(const std::string& whose, std::span<const double> stated, std::span<const double> right) {
    lists("the energy of a carrier of " + whose, stated, right,
          truth_.turnover / game_.dispatch->reference_price);
  }

  const Game& game_;
  const PolicyResult& truth_;
};

std::optional<std::string> misreport_of(const Game& game, const Result& stated, const Result& truth,
                                        std::span<const Landscape> landscapes) {
  if (stated.pure != truth.pure || stated.limit)
    return "the flags 'pure' and 'limit' do not match the strategies";
  const PolicyResult& right = truth.policy;
  Comparison compare(game, right);
  for (std::size_t i = 0; i < landscapes.size(); ++i) {
    const PlayerResult& own = stated.players[i];
    const std::string whose = fmt::format("'{}'", game.players[i].name);
    compare.numbers("the mean of " + whose, own.mean[0], truth.players[i].mean[0],
                    max_norm(landscapes[i].knots));
    compare.numbers("the objective of " + whose, own.objective, truth.players[i].objective, right.turnover);
    const double gain = landscapes[i].gain().lower;
    if (std::min(stated.epsilon, own.regret) < gain - tol::exact_gain * right.turnover)
      return fmt::format("{} can gain {:.6g}, which is more than its regret or epsilon", whose, gain);
  }
  if (stated.policy.empty()) return compare.fault;
  if (stated.policy.carriers != right.carriers) return "the carriers are not those of the game";
  compare.numbers("the turnover", stated.policy.turnover, right.turnover, right.turnover);
  if (!right.cooperative.players.empty())
    compare.numbers("the cooperative price", stated.policy.cooperative_price, right.cooperative_price,
                    right.cooperative_price);
  compare.outcomes("in equilibrium", stated.policy.played, right.played);
  compare.outcomes("with no policy", stated.policy.no_policy, right.no_policy);
  compare.outcomes("in cooperation", stated.policy.cooperative, right.cooperative);
  compare.numbers("the number of payoff curves", length(stated.policy.prospects), length(landscapes), 0);
  for (int i = 0; i < length(landscapes) && !compare.fault; ++i)
    compare.prospects(i, stated.policy.prospects[i], landscapes[i]);
  return compare.fault;
}

}  // namespace

void require_passed(const AuditErrors& errors) {
  const double largest = std::max({errors.bounds, errors.optimality, errors.balances});
  if (largest > tol::feasibility) {
    throw NumericalError(
        fmt::format("a response of the market fails its check by {:.2g}, as can be where the network's "
                    "numbers differ widely in size",
                    largest));
  }
}

void note_errors(const AuditErrors& errors, Certificate& certificate) {
  require_passed(errors);
  certificate.constraint_error = std::max(certificate.constraint_error, errors.bounds);
  certificate.follower_error = std::max(certificate.follower_error, errors.optimality);
  certificate.market_error = std::max(certificate.market_error, errors.balances);
}

std::optional<std::string> misplay(const Game& game, std::span<const Strategy> strategies) {
  if (strategies.size() != game.players.size()) return "there is not one strategy for each leader";
  for (std::size_t i = 0; i < strategies.size(); ++i) {
    const std::string& name = game.players[i].name;
    const auto [lower, upper] = game.dispatch->instruments[i].range;
    double total = 0;
    for (const auto& [probability, values] : strategies[i]) {
      if (values.size() != 1 || !(lower <= values[0] && values[0] <= upper))
        return fmt::format("each value of '{}' must be one number from {:g} to {:g}", name, lower, upper);
      total += probability > 0 ? probability : infinity;
    }
    if (!(std::abs(total - 1) <= tol::row))
      return fmt::format("the probabilities of '{}' must be positive and add up to 1", name);
  }
  return std::nullopt;
}

Result certify_policy(const Game& game, const Strategies& strategies, std::span<const Landscape> landscapes,
                      double tolerance) {
  Result result;
  Certificate& certificate = result.certificate;
  std::vector<double> regrets;
  for (const Landscape& landscape : landscapes) {
    note_errors(landscape.errors, certificate);
    regrets.push_back(landscape.gain().upper);
  }
  describe_policy(game, strategies, regrets, result);
  result.status = Status::equilibrium;
  const auto worst = std::ranges::max_element(regrets);
  certificate.regret = *worst / game.dispatch->turnover();
  certificate.tolerance = tolerance;
  certificate.independent = certificate.passed = certificate.regret <= tolerance;
  const bool is_exact = certificate.regret <= tol::exact_gain;
  if (!is_exact) result.epsilon = *worst;
  certificate.method =
      !certificate.passed
          ? fmt::format("'{}' can gain up to {:.6g}, which is {:.3g} of turnover",
                        game.players[worst - regrets.begin()].name, *worst, certificate.regret)
          : fmt::format(
                "the market's response is optimal in every hour and at every value of each instrument; {}",
                is_exact ? "no better response" : "no gain above the tolerance");
  return result;
}

Certificate verify_policy(const Game& game, const Result& result, const SolveOptions& options,
                          const Resources& resources) {
  if (result.status == Status::no_equilibrium)
    return {false, "a policy game always has an equilibrium, and nothing can prove that none is pure"};
  Strategies strategies;
  strategies.reserve(result.players.size());
  for (const PlayerResult& player : result.players) strategies.push_back(player.support);
  if (auto fault = misplay(game, strategies)) return {false, std::move(*fault)};
  try {
    const Surveyors surveyors = surveyors_for(game, resources);
    const std::vector<Landscape> landscapes =
        landscapes_of(surveyors, strategies, options.turnover_tolerance);
    Result truth = certify_policy(game, strategies, landscapes, options.turnover_tolerance);
    if (!truth.certificate.passed) return truth.certificate;
    add_figures(surveyors, landscapes, truth);
    if (auto fault = misreport_of(game, result, truth, landscapes)) return {false, std::move(*fault)};
    return truth.certificate;
  } catch (const NumericalError& error) {
    return {false, error.what()};
  }
}

}  // namespace nasp
