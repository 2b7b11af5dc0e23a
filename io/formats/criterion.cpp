#include "io/formats/criterion.hpp"

#include <fmt/format.h>

#include "core/model/builder.hpp"
#include "io/formats/common_followers.hpp"
#include "io/formats/expression_parser.hpp"
#include "io/formats/game_format.hpp"
#include "io/formats/scopes.hpp"

namespace nasp {
namespace {

/// Names the outcomes of one country that are linear, and adds its quantities to the totals.
void add_outcomes(const Instance& instance, int index, Names<Expression>& scope, Names<Expression>& totals) {
  const Country& country = instance.market->countries[index];
  const CountryVariables& variables = instance.variables[index];
  Names<Expression> own{
      {"production", 0}, {"emissions", 0}, {"imports", 0}, {"exports", Symbol{index, variables.exports}}};
  for (int p = 0; p < length(country.producers); ++p) {
    const Expression q = Symbol{index, variables.production[p]};
    own["production"] += q;
    own["emissions"] += country.producers[p].emission_cost * q;
  }
  for (const auto& link : variables.imports) own["imports"] += Symbol{index, link.variable};
  own["consumption"] = own["production"] + own["imports"] - own["exports"];
  for (const auto& [name, quantity] : own) totals[name] += quantity;
  own["domestic_price"] = country.alpha - country.beta * own["consumption"];
  own["export_price"] = Symbol::price(index);
  scope.merge(own);
}

}  // namespace

Linear read_criterion(const Instance& instance, std::string_view text) {
  const Game& game = instance.game;
  Scopes<Expression> scopes;
  Names<Expression> bare;
  Names<std::string> ambiguous;  // with an owner that has the name
  const auto add = [&](Names<Expression>& scope, const std::string& owner, const std::string& name,
                       const Expression& meaning) {
    scope[name] = meaning;
    if (!bare.try_emplace(name, meaning).second) ambiguous[name] = owner;
  };
  for (int m = 0; m < length(game.markets); ++m)
    add(scopes.owners["market"], "market", game.markets[m].name, Symbol::price(m));
  const std::vector<std::string> identifiers = identifier_names(game);
  for (int i = 0; i < length(game.players); ++i) {
    Names<Expression>& scope = scopes.owners[identifiers[i]];
    const Player& player = game.players[i];
    for (int v = 0; v < length(player.variables); ++v)
      add(scope, player.name, player.variables[v].name, Symbol{i, v});
    for (const Definition& definition : player.definitions) {
      Expression sum = definition.constant;
      for (const Term& term : definition.terms) sum += term.coefficient * Expression(Symbol{i, term.index});
      add(scope, player.name, definition.name, sum);
    }
    if (instance.market) add_outcomes(instance, i, scope, bare);
    scopes.owners.try_emplace(player.name, scope);
  }
  for (const CommonFollower& common : common_followers(game)) {
    const std::string& owner = common.follower->name;
    for (const int v : common.variables_and_prices()) {
      add(scopes.owners[owner], owner, common.bare_name(game.commons.whole.variables[v]),
          Symbol{Symbol::common_owner, v - game.commons.starts.back()});
    }
  }
  const auto resolve = [&](std::string_view owner, std::string_view name) -> Expression {
    if (!owner.empty()) return scopes.qualified(owner, name);
    if (const auto holder = ambiguous.find(name); holder != ambiguous.end())
      throw InputError(fmt::format("{} is ambiguous; write it as {}", in_quotes(name),
                                   in_quotes(holder->second + "." + holder->first)));
    return look_up(bare, name, "name");
  };
  Linear criterion = to_linear(game, ExpressionParser().expression(text, resolve));
  for (const SymbolTerm& term : criterion) {
    if (!(std::abs(term.coefficient) <= 1e15))
      throw InputError("numbers must be finite and at most 1e15 in size");
  }
  return criterion;
}

}  // namespace nasp
