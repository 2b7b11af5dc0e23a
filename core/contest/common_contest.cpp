#include "core/contest/common_contest.hpp"

#include "core/check/alone.hpp"

namespace nasp {
namespace {

/// A whole number stays where it is, unless it may go anywhere.
Interval within(const Ask& ask, int k, const Variable& variable) {
  const double radius = variable.step != 0 && ask.radius < infinity ? 0 : ask.radius;
  return intersection(variable.bounds, {ask.from[k] - radius, ask.from[k] + radius});
}

/// The commons with the radius and the pull of a question.
Commons held_back(Commons commons, const Ask& ask) {
  Leader& leader = commons.leaders[ask.leader];
  for (int k = 0; k < length(ask.from); ++k) {
    const int v = commons.starts[ask.leader] + k;
    Variable& variable = commons.whole.variables[v];
    if (variable.follower != Variable::of_leader) continue;
    variable.bounds = within(ask, k, variable);
    const double pull = ask.pull * typical_cost;
    leader.products.push_back({v, v, pull});
    leader.linear.push_back({v, -2 * pull * ask.from[k]});
    leader.constant += pull * ask.from[k] * ask.from[k];
  }
  return commons;
}

}  // namespace

CommonContest::CommonContest(const WorkingCommons& working, const Problem& problem,
                             const Resources& resources, Journal& journal, double memory_limit)
    : working_(working),
      commons_(problem.commons),
      resources_(resources),
      journal_(journal),
      memory_limit_(memory_limit) {
  if (Atlas::suits(problem)) atlas_.emplace(problem);
}

std::span<const Variable> CommonContest::variables(int leader) const {
  const int first = commons_.starts[leader];
  return std::span(commons_.whole.variables).subspan(first, commons_.starts[leader + 1] - first);
}

// The certificate measures a gain against the objective, or against its terms if those are smaller.
double CommonContest::stake(int leader, double cost) const {
  const double objective = cost + working_.cost_constant(leader) / typical_cost;
  return std::max(tol::nudge, std::min(std::abs(cost), std::abs(objective)));
}

bool CommonContest::follows(int leader) const {
  return atlas_ && variables(leader).size() == 1 && Atlas::moves_freely(commons_, leader);
}

/// Of several responses it takes one with the least sum of costs. If any pleases all leaders, that one does.
const std::vector<double>& CommonContest::searched_outcome(const std::vector<double>& choice) {
  const auto [known, is_new] = outcomes_.try_emplace(choice);
  if (!is_new) return known->second;
  // The first leader here has made the choice, and the second has no variables.
  const Commons joined{together(commons_),
                       {0, length(choice), length(choice)},
                       commons_.own_followers,
                       {{}, total_of(commons_)}};
  const Game game{"", {alone(joined, 1, std::array{SupportPoint{1, choice}})}, {}};
  const Optimum best = optima_of(game, std::array{infinity}, resources_, journal_, memory_limit_).front();
  if (best.cost < infinity) known->second = after_deviation(joined, 1, choice, best.values);
  return known->second;
}

std::vector<double> CommonContest::outcome(const std::vector<double>& choice) {
  std::vector<double> values = atlas_ ? atlas_->outcome(choice) : std::vector<double>();
  return values.empty() ? searched_outcome(choice) : values;
}

std::vector<std::vector<double>> CommonContest::costs(std::span<const SupportPoint> combinations) {
  std::vector<std::vector<double>> all;
  for (const SupportPoint& choice : combinations) {
    std::vector<double>& own =
        all.emplace_back(atlas_ ? atlas_->costs(choice.values) : std::vector<double>());
    if (own.empty() && !searched_outcome(choice.values).empty()) {
      for (const Leader& leader : commons_.leaders)
        own.push_back(leader.cost(outcomes_[choice.values]).value);
    }
    for (double& cost : own) cost /= typical_cost;
    Stop::note_work(choice.values.size() * own.size());
  }
  return all;
}

std::vector<Optimum> CommonContest::respond(const Strategies& strategies, std::span<const Ask> asks) {
  std::vector<Optimum> optima(asks.size());
  Game searched;
  std::vector<std::size_t> places;
  for (std::size_t k = 0; k < asks.size(); ++k) {
    const Ask& ask = asks[k];
    const int first = commons_.starts[ask.leader];
    const std::span<const Variable> own = variables(ask.leader);
    std::vector<SupportPoint> rivals = combinations(strategies, ask.leader);
    for (SupportPoint& combination : rivals) std::ranges::copy(ask.from, combination.values.begin() + first);
    const auto move = follows(ask.leader) ? atlas_->best_move(ask.leader, first, within(ask, 0, own[0]),
                                                              rivals, ask.pull * typical_cost)
                                          : std::nullopt;
    if (move) {
      optima[k] = {{move->value}, move->cost / typical_cost};
      continue;
    }
    searched.players.push_back(alone(held_back(commons_, ask), ask.leader, rivals));
    places.push_back(k);
  }
  if (places.empty()) return optima;
  const std::vector<Optimum> found =
      optima_of(searched, std::vector(places.size(), infinity), resources_, journal_, memory_limit_);
  for (std::size_t p = 0; p < places.size(); ++p) {
    const std::span<const Variable> own = variables(asks[places[p]].leader);
    Optimum& optimum = optima[places[p]];
    optimum.cost = found[p].cost / typical_cost;
    for (std::size_t v = 0; v < own.size() && !found[p].values.empty(); ++v)
      optimum.values.push_back(found[p].values[v] * unit_alone(own[v]));
  }
  return optima;
}

}  // namespace nasp
