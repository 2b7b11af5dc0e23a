#include "core/check/claims.hpp"

#include <fmt/format.h>

#include "core/base/error.hpp"
#include "core/check/feasibility.hpp"
#include "core/check/regret.hpp"
#include "core/model/working.hpp"

namespace nasp {
namespace {

std::optional<std::string> wrong_flag(const Game& game, const Result& result, const Play& play) {
  if (result.pure && !play.pure()) return "the result is marked pure, but a player mixes";
  if (!result.limit && has_far_point(game, play))
    return "the result is not marked as a limit, but has a far point of tiny probability";
  const auto is_unlikely = [](const SupportPoint& point) {
    return point.probability <= tol::tiny_probability;
  };
  const auto has_one = [&](const Strategy& support) {
    return std::any_of(support.begin(), support.end(), is_unlikely);
  };
  if (result.limit && std::none_of(play.strategies.begin(), play.strategies.end(), has_one))
    return "the result is marked as a limit, but no point has a tiny probability";
  return std::nullopt;
}

std::vector<double> objective_sizes(const Game& game, const Result& result) {
  Profile profile;
  for (const PlayerResult& player : result.players) profile.means.push_back(player.mean);
  for (const Price& price : result.prices) profile.prices.push_back(price.value);
  std::vector<double> sizes;
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    const Player& player = game.players[i];
    sizes.push_back(RegretEvaluator(player, profile, profile.means[i]).value().size +
                    evaluate(player.products, profile.means[i]).size +
                    evaluate(player.external, profile).size);
  }
  return sizes;
}

}  // namespace

bool has_far_point(const Game& game, const Play& play) {
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    for (const SupportPoint& point : play.strategies[i]) {
      if (point.probability > tol::tiny_probability) continue;
      const std::vector<double> part = part_in_limit(point);
      if (max_norm(part) > 0 && is_recession(game.players[i], part, tol::few_digits)) return true;
    }
  }
  return false;
}

bool must_have_equilibrium(const Game& game) {
  const auto is_boxed = [](const Variable& variable) {
    return std::isfinite(variable.bounds.upper - variable.bounds.lower);
  };
  return game.markets.empty() &&
         std::all_of(game.players.begin(), game.players.end(), [&](const Player& player) {
           return std::all_of(player.variables.begin(),
                              player.variables.end() - (player.lifted.empty() ? 0 : 1), is_boxed);
         });
}

void require_shape(const Game& game, const Result& result) {
  bool fits = result.players.size() == game.players.size() && result.prices.size() == game.markets.size();
  for (std::size_t i = 0; fits && i < game.players.size(); ++i) {
    const std::size_t variables = game.players[i].variables.size();
    const PlayerResult& player = result.players[i];
    fits =
        player.mean.size() == variables && (player.variables.empty() || player.variables.size() == variables);
    for (const SupportPoint& point : player.support) fits = fits && point.values.size() == variables;
  }
  if (!fits) throw InputError("the result does not have the players, variables and markets of the game");
}

std::optional<std::string> misnaming(const Game& game, const Result& result) {
  std::optional<std::string> fault;
  const auto compare = [&](const char* what, const std::string& stated, const std::string& name) {
    if (!fault && !stated.empty() && stated != name)
      fault = fmt::format("the result has the {} '{}' where the game has '{}'", what, stated, name);
  };
  for (std::size_t i = 0; i < std::min(game.players.size(), result.players.size()); ++i) {
    const Player& player = game.players[i];
    compare("player", result.players[i].name, player.name);
    for (std::size_t v = 0; v < std::min(player.variables.size(), result.players[i].variables.size()); ++v)
      compare("variable", result.players[i].variables[v], player.variables[v].name);
  }
  for (std::size_t m = 0; m < std::min(game.markets.size(), result.prices.size()); ++m)
    compare("market", result.prices[m].name, game.markets[m].name);
  return fault;
}

std::optional<std::string> misreport(const Game& game, const Result& result, const Play& play,
                                     std::span<const double> regrets, const Game& original,
                                     const Result& written) {
  if (auto fault = wrong_flag(game, result, play)) return fault;
  const std::vector<double> sizes = objective_sizes(original, written);
  const Profile profile = play.profile();
  for (int i = 0; i < length(game.players); ++i) {
    const Player& player = game.players[i];
    const PlayerResult& stated = result.players[i];
    std::vector<double> reach;
    for (std::size_t v = 0; v < player.variables.size(); ++v) {
      reach.push_back(std::abs(profile.means[i][v]) + typical_size);
      if (std::abs(stated.mean[v] - profile.means[i][v]) <= tol::feasibility * reach.back()) continue;
      return fmt::format("the mean of {}.{} does not match the support", player.name,
                         player.variables[v].name);
    }
    const double own = RegretEvaluator(player, profile, std::move(reach)).value().size;
    double changing = own;
    for (const auto& [symbol, coefficient] : player.external)
      changing += symbol.is_one() ? 0 : std::abs(coefficient) * (std::abs(profile[symbol]) + typical_size);
    const double objective = (player.maximizes ? -1 : 1) * expected_cost(game, i, profile);
    if (!(std::abs(stated.objective - objective) <=
          tol::feasibility * changing + tol::accumulated * sizes[i]))
      return fmt::format("the objective of '{}' is {:.15g}, not {:.15g}", player.name, objective,
                         stated.objective);
    if (!std::isnan(stated.regret) &&
        !(std::abs(stated.regret - regrets[i]) <= tol::few_digits * own + tol::accumulated * sizes[i]))
      return fmt::format("the regret of '{}' is {:.6g}, not {:.6g}", player.name, regrets[i], stated.regret);
  }
  return std::nullopt;
}

}  // namespace nasp
