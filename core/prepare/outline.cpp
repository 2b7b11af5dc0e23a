#include "core/prepare/outline.hpp"

#include <map>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

Constraint moved(Constraint row, int start) {
  for (Term& term : row.terms) term.index += start;
  return row;
}

/// Narrows the ranges by sign * (terms + constant) >= 0.
void narrow(const Constraint& row, double sign, std::vector<Interval>& ranges,
            std::vector<double>& range_terms) {
  const auto most_of = [&](const Term& term) {
    const double slope = sign * term.coefficient;
    return slope * (slope > 0 ? ranges[term.index].upper : ranges[term.index].lower);
  };
  Sum most;
  most.add(sign * row.constant);
  int endless = 0;
  for (const Term& term : row.terms) {
    const double part = most_of(term);
    endless += std::isinf(part) ? 1 : 0;
    if (!std::isinf(part)) most.add(part);
  }
  for (const Term& term : row.terms) {
    const double own = most_of(term);
    if (endless > (std::isinf(own) ? 1 : 0) || term.coefficient == 0) continue;
    const double slope = sign * term.coefficient;
    Sum rest{sign * row.constant, std::abs(row.constant)};
    if (row.terms.size() > 1) rest = {most.value - (std::isinf(own) ? 0 : own), most.size};
    // The digits of a small rest beside large terms are noise.
    if (rest.size > 0 && rest.beyond(tol::few_digits) == 0) continue;
    Interval& range = ranges[term.index];
    const double end = std::clamp(-rest.value / slope, range.lower, range.upper);
    double& old = slope > 0 ? range.lower : range.upper;
    const double noise = tol::rounding * rest.size / std::abs(slope);
    if (std::abs(end - old) <= 10 * noise) continue;
    const double opposite = slope > 0 ? range.upper : range.lower;
    old = std::abs(end - opposite) <= noise ? opposite : end;
    range_terms[term.index] = std::max(range_terms[term.index], rest.size / std::abs(slope));
  }
}

void narrow(const Constraint& row, std::vector<Interval>& ranges, std::vector<double>& range_terms) {
  narrow(row, 1, ranges, range_terms);
  if (row.equality) narrow(row, -1, ranges, range_terms);
}

/// Adds a leader's products to its costs, and the slope in each of their variables to the rows.
void add_products(const Player& player, int start, std::vector<Outline::Cost>& costs,
                  std::vector<Constraint>& rows) {
  std::map<int, Constraint> slopes;
  for (const auto& [first, second, coefficient] : player.products) {
    costs.push_back({start + first, start + second, first == second ? 2 * coefficient : coefficient});
    if (first != second) costs.push_back({start + second, start + first, coefficient});
    slopes[start + first] = slopes[start + second] = {};
    Stop::note_work(4);
  }
  for (const auto& [own, other, coefficient] : costs) {
    const auto slope = slopes.find(own);
    if (slope == slopes.end()) continue;
    if (other < 0) slope->second.constant = coefficient;
    if (other >= 0) slope->second.terms.push_back({other, coefficient});
  }
  for (auto& entry : slopes) rows.push_back(std::move(entry.second));
}

}  // namespace

Outline::Outline(const Game& game) {
  for (const Player& player : game.players) {
    const int start = starts.emplace_back(size());
    for (const Variable& variable : player.variables) {
      bounds.push_back(variable.bounds);
      whole.push_back(variable.step != 0);
      widths.push_back(variable.bounds.upper - variable.bounds.lower);
    }
    range_terms.resize(bounds.size());
    const auto add = [&](const std::vector<Constraint>& constraints) {
      for (const Constraint& constraint : constraints) {
        if (constraint.terms.size() == 1) narrow(moved(constraint, start), bounds, range_terms);
        if (constraint.terms.size() > 1) rows.push_back(moved(constraint, start));
      }
    };
    add(player.constraints);
    for (const Follower& follower : player.followers) add(follower.constraints);
  }
  starts.push_back(size());
  bounds.resize(bounds.size() + game.markets.size());
  range_terms.resize(bounds.size());
  whole.resize(bounds.size());
  ranges = bounds;
  for (int pass = 0; pass < 2; ++pass) {
    for (const Constraint& row : rows) narrow(row, ranges, range_terms);
  }
  for (int i = 0; i < length(game.players); ++i) {
    const Player& player = game.players[i];
    for (const Follower& follower : player.followers) {
      for (Constraint& slope : gradient(follower)) rows.push_back(moved(std::move(slope), starts[i]));
    }
    std::vector<Cost>& terms = costs.emplace_back();
    for (const Term& term : sparse(player.cost))
      terms.push_back({starts[i] + term.index, -1, term.coefficient});
    for (const Interaction& term : player.interactions)
      terms.push_back({starts[i] + term.own, index(term.other), term.coefficient});
    add_products(player, starts[i], terms, rows);
  }
  for (const Market& market : game.markets) {
    Constraint& row = markets.emplace_back();
    for (const auto& [symbol, coefficient] : market.excess) {
      if (symbol.is_one()) row.constant += coefficient;
      if (!symbol.is_one()) row.terms.push_back({index(symbol), coefficient});
    }
  }
}

Profile Outline::by_symbol(std::span<const double> values) const {
  Profile profile{{}, {values.begin() + starts.back(), values.end()}};
  for (std::size_t i = 0; i + 1 < starts.size(); ++i)
    profile.means.emplace_back(values.begin() + starts[i], values.begin() + starts[i + 1]);
  return profile;
}

}  // namespace nasp
