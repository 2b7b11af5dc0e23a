#include "core/check/alone.hpp"

#include <map>

#include "core/base/stop.hpp"
#include "core/model/integers.hpp"

namespace nasp {
namespace {

/// A polynomial in the images of its variables.
class Expansion {
 public:
  void add(double constant, std::span<const Term> linear, std::span<const Product> products,
           std::span<const Image> images, double weight = 1) {
    Stop::note_work(linear.size() + products.size());
    const Image one{-1, 0, 1};
    add(weight * constant, one, one);
    for (const auto& [v, coefficient] : linear) add(weight * coefficient, images[v], one);
    for (const auto& [v, w, coefficient] : products) add(weight * coefficient, images[v], images[w]);
  }

  /// Without the sums that are no more than this share of their terms.
  [[nodiscard]] Leader beyond(double noise) const {
    Leader sum;
    for (const auto& [factors, total] : sums_) {
      const auto [first, second] = factors;
      if (total.beyond(noise) == 0) continue;
      if (second < 0) sum.constant = total.value;
      if (second >= 0 && first < 0) sum.linear.push_back({second, total.value});
      if (first >= 0) sum.products.push_back({first, second, total.value});
    }
    return sum;
  }

 private:
  void add(double coefficient, Image a, Image b) {
    for (const Term x : {Term{-1, a.constant}, Term{a.index, a.index < 0 ? 0 : a.factor}}) {
      for (const Term y : {Term{-1, b.constant}, Term{b.index, b.index < 0 ? 0 : b.factor}}) {
        if (const double term = coefficient * x.coefficient * y.coefficient; term != 0)
          sums_[std::minmax(x.index, y.index)].add(term);
      }
    }
  }

  std::map<std::pair<int, int>, Sum> sums_;  ///< By their factors, of which -1 is the number 1.
};

/// A constraint that loses all its variables is left out if it holds.
void add_constraints(std::span<const Constraint> constraints, std::span<const Image> images,
                     std::vector<Constraint>& to) {
  for (const auto& [terms, constant, equality] : constraints) {
    Expansion sum;
    sum.add(constant, terms, {}, images);
    const bool is_number =
        std::ranges::all_of(terms, [&](Term term) { return images[term.index].index < 0; });
    Leader row = sum.beyond(is_number ? tol::feasibility : tol::solved);
    if (!is_number || row.constant < 0 || (equality && row.constant > 0))
      to.push_back({std::move(row.linear), row.constant, equality});
  }
}

void add_follower(const Follower& follower, std::span<const Image> images, Player& player) {
  Expansion sum;
  sum.add(0, follower.linear, follower.products, images);
  Leader objective = sum.beyond(tol::accumulated);
  Follower copy{follower.name, {}, std::move(objective.linear), std::move(objective.products), {}};
  for (const int v : follower.variables) {
    copy.variables.push_back(images[v].index);
    player.variables[images[v].index].follower = length(player.followers);
  }
  add_constraints(follower.constraints, images, copy.constraints);
  player.followers.push_back(std::move(copy));
}

void add_variables(const Player& whole, int first, int end, std::span<Image> images, Player& player) {
  for (int v = first; v < end; ++v) {
    const auto& [name, bounds, follower, grain, step] = whole.variables[v];
    const double unit = unit_alone(whole.variables[v]);
    images[v] = {length(player.variables), unit, 0};
    const Interval range{bounds.lower / unit, bounds.upper / unit};
    player.variables.push_back({name.substr(name.find('.') + 1),
                                step == 0 ? range : rounded_inwards(range, 1), Variable::of_leader, 0,
                                step / unit});
  }
}

/// A rival's values become constants, which a working game takes off a response. This share of a response is
/// rounding error then, and more so if the rival's values lie far from 0 beside their range.
double blur_of(const Commons& commons) {
  double blur = tol::cancellation;
  for (const Variable& variable : std::span(commons.whole.variables).first(commons.starts.back())) {
    const auto [lower, upper] = variable.bounds;
    if (lower < upper && std::isfinite(upper - lower))
      blur = std::max(blur, tol::recomputed * std::abs(lower) / (upper - lower));
  }
  return std::min(blur, tol::tie);
}

/// The values of a leader that is alone in one of its pure strategies.
std::vector<double> values_alone(const Result& result, int leader, int strategy) {
  std::vector<double> values = result.players[leader].support[strategy].values;
  for (const CommonResponse& response : result.responses) {
    if (response.strategies[leader] == strategy)
      values.insert(values.end(), response.values.begin(), response.values.end());
  }
  return values;
}

}  // namespace

Leader substituted(const Leader& leader, std::span<const Image> images) {
  Expansion sum;
  sum.add(leader.constant, leader.linear, leader.products, images);
  Leader image = sum.beyond(tol::accumulated);
  add_constraints(leader.constraints, images, image.constraints);
  return image;
}

std::vector<SupportPoint> combinations(std::span<const Strategy> strategies, int held) {
  std::vector<SupportPoint> all{{1, {}}};
  for (int i = 0; i < length(strategies); ++i) {
    std::vector<SupportPoint> longer;
    for (const SupportPoint& start : all) {
      for (const SupportPoint& point : std::span(strategies[i]).first(i == held ? 1 : strategies[i].size())) {
        SupportPoint& next = longer.emplace_back(start);
        next.probability *= i == held ? 1 : point.probability;
        next.values.insert(next.values.end(), point.values.begin(), point.values.end());
        Stop::note_work(next.values.size());
      }
    }
    all = std::move(longer);
  }
  return all;
}

Player alone(const Commons& commons, int leader, std::span<const SupportPoint> rivals) {
  const Player& whole = commons.whole;
  const Leader& own = commons.leaders[leader];
  std::vector<Image> images(whole.variables.size());
  Player player;
  add_variables(whole, commons.starts[leader], commons.starts[leader + 1], images, player);
  for (const Follower& follower : std::span(whole.followers).first(commons.own_followers)) {
    if (!follower.variables.empty() && commons.is_of(leader, follower.variables[0]))
      add_follower(follower, images, player);
  }
  // Constraints on its own variables alone are the same against all combinations.
  std::vector<Constraint> rows = whole.constraints;
  rows.insert(rows.end(), own.constraints.begin(), own.constraints.end());
  const auto shared = std::ranges::stable_partition(rows, [&](const Constraint& row) {
    return std::ranges::all_of(row.terms, [&](Term term) { return commons.is_of(leader, term.index); });
  });
  add_constraints({rows.begin(), shared.begin()}, images, player.constraints);
  Expansion expected;
  for (const auto& [probability, values] : rivals) {
    for (int v = 0; v < commons.starts.back(); ++v) {
      if (!commons.is_of(leader, v)) images[v] = {-1, 0, values[v]};
    }
    add_variables(whole, commons.starts.back(), length(images), images, player);
    for (const Follower& follower : std::span(whole.followers).subspan(commons.own_followers))
      add_follower(follower, images, player);
    add_constraints(shared, images, player.constraints);
    expected.add(own.constant, own.linear, own.products, images, probability);
  }
  Leader objective = expected.beyond(tol::accumulated);
  player.cost.resize(player.variables.size());
  for (const auto& [v, coefficient] : objective.linear) player.cost[v] = coefficient;
  player.products = std::move(objective.products);
  player.external = {{{}, objective.constant}};
  return player;
}

std::vector<double> after_deviation(const Commons& commons, int leader, std::span<const double> values,
                                    std::span<const double> strategy) {
  std::vector<double> after(commons.whole.variables.size());
  auto next = strategy.begin();
  for (int v = 0; v < length(after); ++v)
    after[v] = commons.is_of_rival(leader, v) ? values[v] : *next++ * unit_alone(commons.whole.variables[v]);
  return after;
}

Leader total_of(const Commons& commons) {
  Leader sum;
  for (const Leader& leader : commons.leaders) {
    sum.linear.insert(sum.linear.end(), leader.linear.begin(), leader.linear.end());
    sum.products.insert(sum.products.end(), leader.products.begin(), leader.products.end());
  }
  return sum;
}

bool next_combination(const Result& result, std::vector<int>& strategies) {
  int i = length(strategies) - 1;
  while (i >= 0 && ++strategies[i] == length(result.players[i].support)) strategies[i--] = 0;
  return i >= 0;
}

Player together(const Commons& commons) {
  Player all = commons.whole;
  all.cost.assign(all.variables.size(), 0);
  for (const Leader& leader : commons.leaders)
    all.constraints.insert(all.constraints.end(), leader.constraints.begin(), leader.constraints.end());
  return all;
}

std::pair<Game, Result> taken_apart(const Game& game, const Result& result) {
  std::vector<Strategy> strategies(result.players.size());
  std::ranges::transform(result.players, strategies.begin(), &PlayerResult::support);
  const double blur = blur_of(game.commons);
  std::pair<Game, Result> apart{{}, result};
  for (int i = 0; i < length(strategies); ++i) {
    Player& player = apart.first.players.emplace_back(alone(game.commons, i, combinations(strategies, i)));
    player.name = game.players[i].name;
    player.maximizes = game.players[i].maximizes;
    PlayerResult& own = apart.second.players[i];
    const std::size_t stated = own.mean.size();
    own.variables.clear();
    own.definitions.clear();
    own.mean.resize(player.variables.size());
    for (int k = 0; k < length(own.support); ++k) {
      auto& [probability, values] = own.support[k];
      values = values_alone(result, i, k);
      for (std::size_t v = stated; v < values.size(); ++v)
        player.variables[v].grain = std::max(player.variables[v].grain, blur * std::abs(values[v]));
      add_scaled(std::span(own.mean).subspan(stated), probability, std::span(values).subspan(stated));
    }
  }
  return apart;
}

}  // namespace nasp
