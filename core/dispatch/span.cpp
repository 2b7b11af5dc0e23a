#include "core/dispatch/span.hpp"

#include <tuple>

#include "core/dispatch/ordering.hpp"

namespace nasp {
namespace {

/// A node before it has its number: a balance, or else the node of a level quantity.
struct Unnumbered {
  int rank = 0;  ///< The place of the balance in the order of elimination, or of the quantity's last one.
  int quantity = -1;
  int hour = 0;
  int balance = -1;
};

}  // namespace

bool Span::is_level(const Quantity& quantity) const {
  return std::ranges::all_of(quantity.slope.values,
                             [&](double slope) { return slope * borrowed_weight < tol::level_slope; });
}

bool Span::is_unit(const Quantity& quantity) const {
  if (quantity.contributions.size() != 1 || is_level(quantity)) return false;
  const Contribution& to = quantity.contributions.front();
  return !to.coefficient.varies() && to.coefficient[0] != 0;
}

Span::Span(const Dispatch& market, int leader)
    : dispatch(market), hours(market.hours_joined()), leader_(leader) {
  const int balances = length(dispatch.needs);
  const int count = length(dispatch.quantities);
  borrowed_weight = dispatch.typical_load / dispatch.reference_price;

  std::vector<Unnumbered> found;
  std::vector<int> places(static_cast<std::size_t>(hours) * balances);
  for (const int node : elimination_order(dispatch, hours))
    found.push_back({places[node] = length(found), -1, node / balances, node % balances});
  const auto place_of = [&](const Contribution& to, int hour) {
    return places[(hour + (to.is_later ? 1 : 0)) % hours * balances + to.balance];
  };
  std::size_t terms = 0;
  for (int k = 0; k < hours * count; ++k) {
    const Quantity& quantity = dispatch.quantities[k % count];
    terms += is_unit(quantity) ? 0 : quantity.contributions.size() + 1;
    int last = 0;
    for (const Contribution& to : quantity.contributions) last = std::max(last, place_of(to, k / count));
    if (is_level(quantity)) found.push_back({last, k % count, k / count});
  }
  // A quantity's own node has a pivot only once its balances are eliminated.
  std::ranges::stable_sort(found, {}, &Unnumbered::rank);
  std::vector<int> own_nodes(static_cast<std::size_t>(hours) * count, -1);
  for (const auto& [rank, quantity, hour, balance] : found) {
    (balance < 0 ? own_nodes[hour * count + quantity] : places[hour * balances + balance]) = length(nodes);
    nodes.push_back({{},
                     0,
                     hour,
                     balance,
                     balance >= 0 && balance < length(dispatch.buses),
                     leader >= 0 && std::ranges::count(dispatch.instruments[leader].buses, balance) > 0});
  }

  terms_.reserve(terms);
  std::vector<std::tuple<int, bool, int>> sorted_units;
  std::vector<int> reached;
  for (int k = 0; k < hours * count; ++k) {
    const Quantity& quantity = dispatch.quantities[k % count];
    reached.clear();
    for (const Contribution& to : quantity.contributions) reached.push_back(place_of(to, k / count));
    const bool is_pushed =
        leader >= 0 && (quantity.tonnes.varies() || dispatch.push(leader, quantity, 0) != 0);
    if (is_unit(quantity)) {
      sorted_units.emplace_back(reached.front(), !is_pushed, k);
    } else {
      pushes_branches = pushes_branches || is_pushed;
      add_branch(k, reached, own_nodes[k]);
    }
  }
  std::ranges::sort(sorted_units);
  units.reserve(sorted_units.size());
  for (const auto& [node, is_still, k] : sorted_units) {
    const Quantity& quantity = dispatch.quantities[k % count];
    if (quantity.varies()) varying_units_.push_back(length(units));
    units.push_back({.size = 1 / quantity.contributions.front().coefficient[0],
                     .quantity = &quantity,
                     .hour = k / count,
                     .place = k});
    nodes[node].units = std::span(units).last(nodes[node].units.size() + 1);
    nodes[node].pushed += is_still ? 0 : 1;
  }
}

void Span::add_branch(int place, std::span<const int> places, int own_node) {
  const Quantity& quantity = dispatch.quantities[place % dispatch.quantities.size()];
  const int hour = place / length(dispatch.quantities);
  static const TimeSeries one = 1;
  std::vector<std::pair<int, const TimeSeries*>> sorted;
  sorted.reserve(places.size() + 1);
  for (std::size_t k = 0; k < places.size(); ++k)
    sorted.emplace_back(places[k], &quantity.contributions[k].coefficient);
  if (own_node >= 0) sorted.emplace_back(own_node, &one);
  std::ranges::sort(sorted);
  for (const auto& [node, coefficient] : sorted) {
    terms_.push_back({node, 0});
    coefficients_.push_back(coefficient);
  }
  if (quantity.varies()) varying_branches_.push_back(length(branches));
  branches.push_back({{.quantity = &quantity, .hour = hour, .place = place},
                      std::span(terms_).last(sorted.size()),
                      own_node >= 0});
}

void Span::load_offer(Offer& offer, bool borrows) const {
  const Quantity& quantity = *offer.quantity;
  const int hour = first_hour_ + offer.hour;
  const double factor = scale(offer.hour) * offer.size;
  const double tonnes = quantity.tonnes[hour];
  double tax = 0;
  double markup = 0;
  offer.push = offer.share = 0;
  for (const auto& [owner, share] : quantity.shares) {
    const double push = dispatch.push(owner, quantity, hour);
    (dispatch.instruments[owner].is_markup ? markup : tax) += push * values_[owner];
    if (owner == leader_) std::tie(offer.push, offer.share) = std::pair(factor * push, share);
  }
  offer.cost = factor * (quantity.cost[hour] + tax + markup);
  offer.slope = factor * offer.size * quantity.slope[hour];
  offer.weight = borrows ? borrowed_weight : 1 / offer.slope;
  const double from = quantity.lower[hour] / offer.size;
  const double to = quantity.upper[hour] / offer.size;
  std::tie(offer.lower, offer.upper) = std::minmax(from, to);
  offer.margins =
      from == to ? exactly(infinity) : Interval{offer.lower / offer.weight, offer.upper / offer.weight};
  if (leader_ < 0) return;
  const Instrument& own = dispatch.instruments[leader_];
  offer.charge =
      factor * (offer.share * (quantity.cost[hour] + (own.is_markup ? tax : 0)) + own.damage * tonnes);
}

void Span::load_branch(Branch& branch) {
  load_offer(branch, branch.has_node);
  if (branch.has_node) nodes[branch.terms.back().index].weight = 1 / (1 / branch.weight - branch.slope);
  for (Term& term : branch.terms)
    term.coefficient = (*coefficients_[&term - terms_.data()])[first_hour_ + branch.hour];
}

void Span::load(std::span<const double> values, int first_hour) {
  values_.assign(values.begin(), values.end());
  move_to(first_hour);
  for (Offer& unit : units) load_offer(unit, /*borrows=*/false);
  for (Branch& branch : branches) load_branch(branch);
}

void Span::move_to(int first_hour) {
  first_hour_ = first_hour;
  for (const int k : varying_units_) load_offer(units[k], /*borrows=*/false);
  for (const int k : varying_branches_) load_branch(branches[k]);
  for (Node& node : nodes)
    node.need = node.balance < 0 ? 0 : dispatch.needs[node.balance][first_hour + node.hour];
}

}  // namespace nasp
