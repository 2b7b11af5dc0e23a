#include "core/prepare/residues.hpp"

#include "core/prepare/far_limits.hpp"
#include "core/prepare/sizes.hpp"

namespace nasp {
namespace {

/// Calls visit(number, terms) for each bound and constant. terms() lists what the number is added to.
template <class AnyGame, class Visit>
void for_constants(AnyGame& game, const Visit& visit) {
  for (int i = 0; i < length(game.players); ++i) {
    auto& player = game.players[i];
    const auto own = [i](const std::vector<Term>& terms) {
      Linear linear;
      for (const Term& term : terms) linear.push_back({{i, term.index}, term.coefficient});
      return linear;
    };
    for (int v = 0; v < length(player.variables); ++v) {
      auto& bounds = player.variables[v].bounds;
      for (auto* end : {&bounds.lower, &bounds.upper}) visit(*end, [&] { return own({{v, 1}}); });
    }
    for (auto& row : player.constraints) visit(row.constant, [&] { return own(row.terms); });
    for (auto& follower : player.followers) {
      for (auto& row : follower.constraints) visit(row.constant, [&] { return own(row.terms); });
      if (!sets_prices(follower)) continue;
      for (auto& term : follower.linear) {
        if (const int k = follower.position(term.index); k >= 0)
          visit(term.coefficient, [&] { return own(gradient(follower)[k].terms); });
      }
    }
  }
  for (auto& market : game.markets) {
    for (auto& term : market.excess) {
      if (term.symbol.is_one()) visit(term.coefficient, [&] { return market.excess; });
    }
  }
}

}  // namespace

std::optional<Game> without_residues(const Game& game) {
  bool found = false;
  for_constants(game, [&](double value, const auto& /*terms*/) { found = found || is_residue(value); });
  if (!found) return std::nullopt;
  Game cleared = game;
  for_constants(cleared, [](double& value, const auto& /*terms*/) { value = is_residue(value) ? 0 : value; });
  const Outline outline(cleared);
  // Beside a limit that stands for none, any number would be a residue.
  std::vector<double> sizes = ordinary_sizes(outline);
  const std::vector<double> all_told = sizes_of(outline, Voters::costs);
  for (int v = 0; v < outline.size(); ++v) sizes[v] = sizes[v] > 0 ? sizes[v] : std::min(all_told[v], 1.0);
  const double any_size = std::min(max_norm(all_told), 1.0);
  cleared = game;
  found = false;
  for_constants(cleared, [&](double& value, const auto& terms) {
    if (!is_residue(value)) return;
    std::vector<double> parts;
    for (const auto& [symbol, coefficient] : terms()) {
      if (!symbol.is_one()) parts.push_back(std::abs(coefficient) * sizes[outline.index(symbol)]);
    }
    const double size = parts.empty() ? 1 : median_vote(parts);
    if (!is_residue(value, size == 0 && has_few_bits(value) ? any_size : size)) return;
    value = 0;
    found = true;
  });
  return found ? std::optional(std::move(cleared)) : std::nullopt;
}

}  // namespace nasp
