#include "core/solver/conversion.hpp"

#include "core/check/certificate.hpp"
#include "core/check/substitution.hpp"

namespace nasp {
namespace {

/// Replaces each of the result's values and prices by convert(its symbol, itself).
template <class Convert>
void convert_values(Result& result, const Convert& convert) {
  for (int i = 0; i < length(result.players); ++i) {
    const auto apply = [&](std::vector<double>& values) {
      for (int v = 0; v < length(values); ++v) values[v] = convert(Symbol{i, v}, values[v]);
    };
    apply(result.players[i].mean);
    for (SupportPoint& point : result.players[i].support) apply(point.values);
  }
  for (int m = 0; m < length(result.prices); ++m)
    result.prices[m].value = convert(Symbol::price(m), result.prices[m].value);
}

}  // namespace

void confirm_substitution(const WorkingGame& working, const Game& searched, const Result& result,
                          Certificate& certificate) {
  const check::Kept kept{&searched == &working.game(), result.proof.kind != ProofKind::infeasible_player};
  if (certificate.independent &&
      !check::is_substituted(working.original(), searched, working.origins(), working.units(), kept))
    distrust(certificate, "the change of units");
}

void to_working(const WorkingGame& working, Result& result) {
  convert_values(result, [&](Symbol symbol, double value) { return working.to_working(symbol, value); });
  for (std::size_t i = 0; i < result.players.size(); ++i) {
    const Player& player = working.game().players[i];
    if (player.lifted.empty()) continue;
    double& mean = result.players[i].mean.emplace_back(0);
    for (SupportPoint& point : result.players[i].support) {
      point.values.push_back(0);
      relift(player, point.values);
      mean += point.probability * point.values.back();
    }
  }
}

void to_original(const WorkingGame& working, Result& result) {
  for (std::size_t i = 0; i < result.players.size(); ++i) {
    PlayerResult& player = result.players[i];
    if (working.game().players[i].lifted.empty() || player.support.empty()) continue;
    player.variables.pop_back();
    player.mean.pop_back();
    for (SupportPoint& point : player.support) point.values.pop_back();
  }
  convert_values(result, [&](Symbol symbol, double value) { return working.to_original(symbol, value); });
}

}  // namespace nasp
