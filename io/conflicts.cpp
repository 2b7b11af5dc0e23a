#include "io/conflicts.hpp"

#include "core/base/error.hpp"
#include "core/check/alone.hpp"
#include "core/equilibrium/solve.hpp"
#include "core/lp/simplex.hpp"
#include "core/prepare/residues.hpp"
#include "io/formats/terms.hpp"

namespace nasp {
namespace {

/// Each constraint or bound that is tried takes one LP, or one search.
constexpr int most_lps = 200;
constexpr int most_searches = 40;
constexpr double most_seconds = 2;

/// A constraint, or one bound of a variable.
struct Condition {
  Constraint constraint;
  bool is_bound = false;
  bool is_leaders = false;  ///< Whether the followers' responses stay as they are without it.
};

std::vector<Condition> conditions_of(const Player& player) {
  std::vector<Condition> conditions;
  conditions.reserve(player.constraints.size());
  for (const Constraint& row : player.constraints) conditions.push_back({row, false, true});
  for (const Follower& follower : player.followers) {
    for (const Constraint& row : follower.constraints) conditions.push_back({row, false, false});
    if (!sets_prices(follower)) continue;
    const std::vector<Constraint> rows = priced_constraints(player, follower);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      if (player.variables[follower.variables[k]].bounds.upper == infinity)
        conditions.push_back({rows[k], false, false});
    }
  }
  for (int v = 0; v < length(player.variables); ++v) {
    const Variable& variable = player.variables[v];
    const bool is_leaders = variable.follower == Variable::of_leader && variable.step == 0;
    const auto [lower, upper] = variable.bounds;
    if (lower > -infinity) conditions.push_back({{{{v, 1}}, -lower}, true, is_leaders});
    if (upper < infinity) conditions.push_back({{{{v, -1}}, upper}, true, is_leaders});
  }
  return conditions;
}

void impose_bound(const Constraint& bound, Interval& range) {
  if (bound.terms[0].coefficient > 0) {
    range.lower = -bound.constant;
  } else {
    range.upper = bound.constant;
  }
}

/// The conditions that a Farkas ray leans on, or nothing if some point meets them all.
std::optional<std::vector<Condition>> contradiction(const Player& player,
                                                    const std::vector<Condition>& conditions) {
  Polyhedron lp;
  lp.columns.assign(player.variables.size(), unrestricted);
  for (const Condition& condition : conditions) {
    const Constraint& row = condition.constraint;
    if (condition.is_bound) impose_bound(row, lp.columns[row.terms[0].index]);
    if (!condition.is_bound) lp.add_row(row.terms, row.range());
    if (row.terms.empty() && (row.equality ? row.constant != 0 : row.constant < 0))
      return std::vector{condition};
  }
  if (lp.rows.empty()) return std::nullopt;
  lp.scale_rows();
  Simplex simplex(lp, {}, Precision::careful);
  if (simplex.solve() != LpStatus::infeasible) return std::nullopt;
  const Slopes& slopes = simplex.slopes();
  std::vector<Condition> used;
  int row = 0;
  for (const Condition& condition : conditions) {
    const std::vector<Term>& terms = condition.constraint.terms;
    if (condition.is_bound ? slopes.columns[terms[0].index] * terms[0].coefficient > 0
                           : slopes.rows[row++] != 0)
      used.push_back(condition);
  }
  return used;
}

/// Whether the player is proved to have no strategy, with these in place of its leader's own conditions.
bool stays_infeasible(Player player, const std::vector<Condition>& conditions, const Stop& stop) {
  std::fill(player.cost.begin(), player.cost.end(), 0);
  player.interactions.clear();
  player.external.clear();
  player.products.clear();
  player.constraints.clear();
  for (Variable& variable : player.variables) {
    if (variable.follower == Variable::of_leader && variable.step == 0) variable.bounds = unrestricted;
  }
  for (const Condition& condition : conditions) {
    const Constraint& row = condition.constraint;
    if (condition.is_bound) impose_bound(row, player.variables[row.terms[0].index].bounds);
    if (!condition.is_bound) player.constraints.push_back(row);
  }
  Environment environment;
  environment.interrupted = [&] { return stop.due().has_value(); };
  try {
    return solve({"", {std::move(player)}, {}}, {}, environment).proof.kind == ProofKind::infeasible_player;
  } catch (const InputError&) {
    return false;  // An integer variable has lost its range.
  }
}

/// Leaves out each run of conditions without which the others still fail, down to single ones.
template <class Fails>
void reduce_conditions(std::vector<Condition>& conditions, int tries, const Stop& stop, const Fails& fails) {
  for (int run = std::max(1, length(conditions) / 4); run > 0; run /= 2) {
    for (int end = length(conditions); end > 0 && tries > 0 && !stop.due(); end -= run, --tries) {
      std::vector<Condition> rest = conditions;
      rest.erase(rest.begin() + std::max(0, end - run), rest.begin() + end);
      if (fails(rest)) conditions = std::move(rest);
    }
  }
}

std::string conditions_text(const Player& player, const std::vector<Condition>& conditions) {
  constexpr int most = 12;
  std::string text;
  for (int k = 0; k < std::min(most, length(conditions)); ++k)
    text += (k > 0 ? "; " : "") + constraint_text(player, conditions[k].constraint);
  return length(conditions) > most ? fmt::format("{}; and {} more", text, length(conditions) - most) : text;
}

/// Nothing if some point meets all constraints and bounds.
std::optional<std::string> linear_cause_of(const Player& player, const Stop& stop) {
  auto few = contradiction(player, conditions_of(player));
  if (!few) return std::nullopt;
  reduce_conditions(*few, most_lps, stop,
                    [&](const auto& rest) { return contradiction(player, rest).has_value(); });
  return (few->size() == 1 ? "this constraint cannot hold: "
                           : "these constraints and bounds contradict each other: ") +
         conditions_text(player, *few);
}

std::string cause_of(const Player& player, const Stop& stop) {
  if (auto cause = linear_cause_of(player, stop)) return std::move(*cause);
  const bool whole = std::any_of(player.variables.begin(), player.variables.end(),
                                 [](const Variable& variable) { return variable.step != 0; });
  if (!whole && player.followers.empty())
    throw NumericalError("the constraints contradict by a narrow margin");
  std::vector<Condition> conditions = conditions_of(player);
  std::erase_if(conditions, [](const Condition& condition) { return !condition.is_leaders; });
  reduce_conditions(conditions, most_searches, stop,
                    [&](const auto& rest) { return stays_infeasible(player, rest, stop); });
  if (conditions.empty()) {
    return fmt::format("its followers have no optimal response, whatever {}it chooses",
                       whole ? "whole numbers " : "");
  }
  const char* choice =
      whole ? "choice of whole numbers within their bounds" : "optimal response of its followers";
  return fmt::format("its constraints alone can be met, but no {}{} meets {}: {}", choice,
                     whole && !player.followers.empty() ? ", with an optimal response of its followers," : "",
                     conditions.size() == 1 ? "this" : "all of these", conditions_text(player, conditions));
}

}  // namespace

std::optional<std::string> conflict_of(const Game& game, int player, const Stop& stop) {
  const Stop brief(most_seconds, [&] { return stop.due().has_value(); });
  const Stop::Scope scope(brief);
  try {
    if (!game.commons.empty()) {
      const auto cause = linear_cause_of(together(game.commons), brief);
      return cause ? std::optional("the players have no feasible strategies: " + *cause) : std::nullopt;
    }
    const Player& culprit = game.players[player];
    return fmt::format("player '{}' has no feasible strategy: {}", culprit.name, cause_of(culprit, brief));
  } catch (const Stopped&) {
    return std::nullopt;
  } catch (const NumericalError&) {
    return std::nullopt;
  }
}

std::string conflict_of(const EnergyMarket& market, int index) {
  const Country& country = market.countries[index];
  if (country.price_limit >= country.alpha) {
    return fmt::format("{} has no feasible policy: no tax keeps its consumption and its price at 0 or above",
                       country.name);
  }
  double capacity = 0;
  for (const Producer& producer : country.producers) capacity += producer.capacity;
  double lines = 0;
  for (const Country& source : market.countries) {
    for (const Link& link : source.links)
      lines += link.to == index && country.trade_allowed ? link.capacity : 0;
  }
  const double imports = std::min(lines, country.import_limit);
  const double need = (country.alpha - country.price_limit) / country.beta;
  const std::string trade = lines == 0
                                ? "it cannot import"
                                : fmt::format("its {} imports to {:.6g}",
                                              imports < lines ? "import limit holds" : "lines hold", imports);
  const std::string supply = capacity + imports < need
                                 ? fmt::format("its producers' capacities add up to {:.6g}", capacity)
                                 : "under no tax do its producers choose to supply the rest at such a price";
  return fmt::format(
      "{} cannot meet its price cap of {:g}: that takes a consumption of {:.6g}, but {}, and {}",
      country.name, country.price_limit, need, trade, supply);
}

}  // namespace nasp
