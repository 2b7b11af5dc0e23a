#include "io/formats/residues.hpp"

#include "core/check/alone.hpp"
#include "core/prepare/residues.hpp"
#include "io/formats/terms.hpp"
#include "io/text/strings.hpp"

namespace nasp {
namespace {

constexpr std::string_view residue_ending =
    ", which is taken as 0: beside the other numbers it is a rounding residue";

void name_residues(const Player& written, const Player& cleared, Warnings& warnings) {
  const std::string owner = written.name.empty() ? "" : "player " + in_quotes(written.name) + ": ";
  const auto name_in = [&](const std::vector<Constraint>& before, const std::vector<Constraint>& after) {
    for (std::size_t c = 0; c < before.size(); ++c) {
      const Constraint& row = before[c];
      if (row.constant == after[c].constant) continue;
      const bool turned = !row.terms.empty() && row.terms[0].coefficient < 0;
      warn_of_residue(owner + "the constant of " + constraint_text(written, row),
                      turned ? row.constant : -row.constant, warnings);
    }
  };
  for (std::size_t v = 0; v < written.variables.size(); ++v) {
    const Variable& variable = written.variables[v];
    const auto [lower, upper] = variable.bounds;
    if (lower != cleared.variables[v].bounds.lower)
      warn_of_residue(owner + "the lower bound of " + in_quotes(variable.name), lower, warnings);
    if (upper != cleared.variables[v].bounds.upper)
      warn_of_residue(owner + "the upper bound of " + in_quotes(variable.name), upper, warnings);
  }
  name_in(written.constraints, cleared.constraints);
  for (std::size_t f = 0; f < written.followers.size(); ++f) {
    const Follower& follower = written.followers[f];
    name_in(follower.constraints, cleared.followers[f].constraints);
    if (sets_prices(follower))
      name_in(priced_constraints(written, follower), priced_constraints(cleared, cleared.followers[f]));
  }
}

/// Gives a follower the constants of another, which has the same terms under other indices.
void copy_constants(const Follower& from, Follower& to) {
  for (std::size_t k = 0; k < to.linear.size(); ++k) to.linear[k].coefficient = from.linear[k].coefficient;
  for (std::size_t c = 0; c < to.constraints.size(); ++c)
    to.constraints[c].constant = from.constraints[c].constant;
}

void clear_common_residues(Game& game, Warnings& warnings) {
  Commons& commons = game.commons;
  Game joint;
  joint.players.push_back(together(commons));
  clear_residues(joint, warnings);
  Player& all = joint.players[0];
  auto row = all.constraints.begin();
  for (Constraint& shared : commons.whole.constraints) shared.constant = row++->constant;
  auto variable = all.variables.begin();
  auto follower = all.followers.begin();
  for (int i = 0; i < length(game.players); ++i) {
    for (Constraint& own : commons.leaders[i].constraints) own.constant = row++->constant;
    for (Variable& own : game.players[i].variables) own.bounds = variable++->bounds;
    for (Follower& own : game.players[i].followers) copy_constants(*follower++, own);
  }
  commons.whole.variables = std::move(all.variables);
  commons.whole.followers = std::move(all.followers);
}

}  // namespace

void clear_residues(Game& game, Warnings& warnings) {
  if (!game.commons.empty()) return clear_common_residues(game, warnings);
  std::optional<Game> cleared = without_residues(game);
  if (!cleared) return;
  for (std::size_t i = 0; i < game.players.size(); ++i)
    name_residues(game.players[i], cleared->players[i], warnings);
  for (std::size_t m = 0; m < game.markets.size(); ++m) {
    const Market& market = game.markets[m];
    for (std::size_t k = 0; k < market.excess.size(); ++k) {
      if (market.excess[k].coefficient != cleared->markets[m].excess[k].coefficient)
        warn_of_residue("the constant of the market " + in_quotes(market.name), -market.excess[k].coefficient,
                        warnings);
    }
  }
  game = std::move(*cleared);
}

bool cross_by_residues(Interval bounds) {
  const auto is_nil = [](double end) { return end == 0 || is_residue(end); };
  return bounds.lower > bounds.upper && is_nil(bounds.lower) && is_nil(bounds.upper);
}

void warn_of_residue(const std::string& place, double value, Warnings& warnings) {
  constexpr int most = 10;
  if (std::count_if(warnings.begin(), warnings.end(), is_residue_warning) < most)
    warnings.push_back(fmt::format("{} is {:g}{}", place, value, residue_ending));
}

bool is_residue_warning(const std::string& warning) { return warning.ends_with(residue_ending); }

}  // namespace nasp
