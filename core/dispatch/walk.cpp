#include "core/dispatch/walk.hpp"

#include <utility>

#include "core/base/error.hpp"
#include "core/base/stop.hpp"
#include "core/dispatch/interior.hpp"

namespace nasp {
namespace {

std::vector<std::span<const Term>> terms_of(const Span& span) {
  std::vector<std::span<const Term>> all;
  all.reserve(span.branches.size());
  for (const Span::Branch& branch : span.branches) all.emplace_back(branch.terms);
  return all;
}

/// How far a value has to go at this rate until it leaves the range. It is at least a small part of a hair
/// from either end, which a rate that is noise never covers.
inline double room_within(double floor, double ceiling, double value, double rate, double hair) {
  return std::max(tol::least_size * hair, rate > 0 ? ceiling - value : value - floor) / std::abs(rate);
}

}  // namespace

inline void Walk::Stance::take(const Span::Offer& offer, Side next, double hair) {
  side = next;
  const auto [low, high] = offer.margins;
  floor = side == Side::lower ? -infinity : side == Side::between ? low : high - hair;
  ceiling = side == Side::lower ? low + hair : side == Side::between ? high : infinity;
}

inline void Walk::Stance::begin(const Span::Offer& offer, double worth, double hair) {
  cost = offer.cost;
  const double margin = worth - cost;
  take(offer,
       margin <= offer.margins.lower   ? Side::lower
       : margin >= offer.margins.upper ? Side::upper
                                       : Side::between,
       hair);
}

inline void Walk::Stance::cross(const Span::Offer& offer, double margin, bool rises, double hair) {
  if (side != Side::between) cost += margin - (rises ? offer.margins.lower : offer.margins.upper);
  take(offer, side != Side::between ? Side::between : rises ? Side::upper : Side::lower, hair);
}

Walk::Walk(const Span& span)
    : span_(span),
      factors_(length(span.nodes), terms_of(span), span.borrowed_weight),
      shortfalls_(span.nodes.size()),
      sizes_(span.nodes.size()),
      units_(span.units.size()),
      branches_(span.branches.size()),
      groups_(span.nodes.size()),
      rooms_(span.nodes.size() + span.branches.size()),
      slopes_(rooms_.size()),
      looked_at_(span.branches.size(), -1) {}

/// Sets what each node lacks at the prices, and returns the largest share of its terms.
double Walk::find_shortfalls() {
  for (int k = 0; k < length(span_.nodes); ++k) {
    const Span::Node& node = span_.nodes[k];
    const double price = prices_[k];
    Sum shortfall{node.need, std::abs(node.need) + span_.borrowed_weight * span_.dispatch.reference_price};
    shortfall.add(node.weight * price);
    const Stance* stance = units_.data() + first_unit(k);
    for (const Span::Offer& unit : node.units) {
      shortfall.add(-stance->amount(unit, price - stance->cost));
      shortfall.size += (stance++)->side == Side::between ? unit.weight * std::abs(price) : 0;
    }
    shortfalls_[k] = shortfall.value;
    sizes_[k] = shortfall.size;
  }
  for (int k = 0; k < length(branches_); ++k) {
    const Span::Branch& branch = span_.branches[k];
    const Sum worth = dot(branch.terms, prices_);
    const double amount = branches_[k].amount(branch, worth.value - branches_[k].cost);
    const double size = branches_[k].side == Side::between ? branch.weight * worth.size : std::abs(amount);
    for (const auto& [node, coefficient] : branch.terms) {
      shortfalls_[node] -= coefficient * amount;
      sizes_[node] += std::abs(coefficient) * size;
    }
  }
  double largest = 0;
  for (int k = 0; k < length(sizes_); ++k) largest = std::max(largest, std::abs(shortfalls_[k]) / sizes_[k]);
  return largest;
}

// Any prices clear some needs, and the walk goes from those to the true ones. A steep walk loses digits,
// which the next one finds again.
void Walk::clear() {
  constexpr int most_walks = 5;
  prices_ = cleared_.empty() ? guessed_prices(span_) : cleared_;
  hair_ = tol::cancellation * (span_.dispatch.reference_price + max_norm(prices_));
  for (int k = 0; k < length(span_.nodes); ++k) {
    Stance* stance = units_.data() + first_unit(k);
    for (const Span::Offer& unit : span_.nodes[k].units) (stance++)->begin(unit, prices_[k], hair_);
  }
  for (int k = 0; k < length(branches_); ++k)
    branches_[k].begin(span_.branches[k], dot(span_.branches[k].terms, prices_).value, hair_);
  is_rising_ = false;
  time_ = 0;
  for (int walks = 0; walks < most_walks && find_shortfalls() > tol::recomputed; ++walks) {
    for (set_out(); advance(1);) {
    }
    if (!(max_norm(prices_) * tol::data < span_.dispatch.reference_price))
      throw InputError("the market cannot clear: no dispatch keeps the limits of all storage and lines");
  }
  cleared_ = prices_;
}

double Walk::first_payoff() const {
  double payoff = 0;
  const auto add = [&](const Span::Offer& offer, double amount, double revenue) {
    payoff += amount * (offer.share * (revenue - offer.slope * amount / 2) - offer.charge);
  };
  for (int k = 0; k < length(span_.nodes); ++k) {
    const Span::Node& node = span_.nodes[k];
    if (node.is_governed)
      payoff += node.need * (span_.scale(node.hour) * span_.dispatch.reference_price - prices_[k]);
    const Stance* stance = units_.data() + first_unit(k);
    for (const Span::Offer& unit : node.units) {
      add(unit, stance->amount(unit, prices_[k] - stance->cost), node.is_bus ? prices_[k] : 0);
      ++stance;
    }
  }
  for (int k = 0; k < length(branches_); ++k) {
    const Span::Branch& branch = span_.branches[k];
    double revenue = 0;
    for (const auto& [node, coefficient] : branch.terms)
      revenue += span_.nodes[node].is_bus ? coefficient * prices_[node] : 0;
    add(branch, branches_[k].amount(branch, dot(branch.terms, prices_).value - branches_[k].cost), revenue);
  }
  return payoff;
}

void Walk::start() {
  is_rising_ = true;
  set_out();
  value_ = first_payoff();
}

void Walk::set_out() {
  constexpr std::int64_t changes_of_each = 200;
  last_change_ = changes_ + changes_of_each * (length(units_) + length(branches_));
  time_ = 0;
  slope_ = {};
  std::ranges::fill(slopes_, Slope());
  for (int k = 0; k < length(groups_); ++k) regroup(k);
  for (int k = 0; k < length(branches_); ++k)
    factors_.weights[k] = branches_[k].side == Side::between ? span_.branches[k].weight : 0;
  factors_.factorize();
  factors_.solve();
  for (int k = 0; k < length(groups_); ++k) look_at_node(k);
  for (int k = 0; k < length(branches_); ++k) look_at_branch(k);
}

void Walk::regroup(int node) {
  const Span::Node& own = span_.nodes[node];
  const Stance* const stances = units_.data() + first_unit(node);
  Group group{.prices = unrestricted, .fixed = own.is_governed ? -own.need : 0};
  double weight = -own.weight;
  double drive = 0;
  const int first_still = is_rising_ ? own.pushed : 0;
  for (int k = 0; k < length(own.units); ++k) {
    const Span::Offer& unit = own.units[k];
    const Stance& stance = stances[k];
    if (k >= first_still && stance.cost + stance.floor > group.prices.lower)
      std::tie(group.prices.lower, group.at_floor) = std::pair(stance.cost + stance.floor, k);
    if (k >= first_still && stance.cost + stance.ceiling < group.prices.upper)
      std::tie(group.prices.upper, group.at_ceiling) = std::pair(stance.cost + stance.ceiling, k);
    if (stance.side != Side::between) {
      group.fixed += own.is_bus ? unit.share * (stance.side == Side::lower ? unit.lower : unit.upper) : 0;
      continue;
    }
    weight += unit.weight;
    drive += unit.weight * unit.push;
    // Without revenue, the unit's payoff is less by share * price * amount.
    group.on_price += own.is_bus ? unit.share * unit.weight : -unit.share * unit.weight;
    group.fixed -= unit.weight * (unit.charge - (own.is_bus ? 0 : unit.share * stance.cost));
    group.own_at_zero += unit.weight * unit.push * (unit.charge - unit.share * stance.cost);
    group.own_growth -= unit.share * unit.weight * unit.push * unit.push;
  }
  for (const auto& [branch, position] :
       span_.pushes_branches ? factors_.columns_at(node) : std::span<const NodeFactors::Place>()) {
    const Span::Branch& one = span_.branches[branch];
    drive +=
        branches_[branch].side == Side::between ? one.weight * one.push * one.terms[position].coefficient : 0;
  }
  groups_[node] = group;
  factors_.diagonal[node] = weight;
  factors_.right[node] = is_rising_ ? drive : shortfalls_[node];
}

inline void Walk::note_slope(int item, double slope, double growth) {
  const Slope now{slope - growth * time_, growth};
  const Slope before = std::exchange(slopes_[item], now);
  slope_.at_zero += now.at_zero - before.at_zero;
  slope_.growth += now.growth - before.growth;
}

inline void Walk::look_at_node(int node) {
  Group& group = groups_[node];
  const double price = prices_[node];
  const double rate = factors_.solution[node];
  double room = room_within(group.prices.lower, group.prices.upper, price, rate, hair_);
  int next = rate > 0 ? group.at_ceiling : group.at_floor;
  if (is_rising_) {
    const Span::Node& own = span_.nodes[node];
    const Stance* const stances = units_.data() + first_unit(node);
    for (int k = 0; k < own.pushed; ++k) {
      const double push = own.units[k].push;
      const double until = room_within(stances[k].floor, stances[k].ceiling,
                                       price - stances[k].cost - time_ * push, rate - push, hair_);
      next = until < room ? k : next;
      room = std::min(room, until);
    }
    note_slope(node,
               rate * (group.on_price * price + group.fixed) + group.own_at_zero + group.own_growth * time_,
               group.on_price * rate * rate + group.own_growth);
  }
  group.next = next;
  rooms_[node] = room;
}

inline void Walk::look_at_branch(int branch) {
  const Span::Branch& own = span_.branches[branch];
  const Stance& stance = branches_[branch];
  const std::vector<double>& rates = factors_.solution;
  double margin = -stance.cost - rise() * own.push;
  double rate = is_rising_ ? -own.push : 0;
  for (const auto& [node, coefficient] : own.terms) {
    margin += coefficient * prices_[node];
    rate += coefficient * rates[node];
  }
  const int item = length(groups_) + branch;
  rooms_[item] = room_within(stance.floor, stance.ceiling, margin, rate, hair_);
  if (!is_rising_ || (own.share == 0 && own.charge == 0)) return;
  double revenue = 0;
  double revenue_rate = 0;
  for (const auto& [node, coefficient] : own.terms) {
    if (!span_.nodes[node].is_bus) continue;
    revenue += coefficient * prices_[node];
    revenue_rate += coefficient * rates[node];
  }
  const double amount = stance.amount(own, margin);
  const double speed = stance.side == Side::between ? own.weight * rate : 0;
  note_slope(
      item, own.share * (revenue_rate * amount + (revenue - own.slope * amount) * speed) - own.charge * speed,
      own.share * speed * (2 * revenue_rate - own.slope * speed));
}

void Walk::change_sides(int item) {
  if (++changes_ > last_change_) throw NumericalError("the market's response could not be followed");
  const int branch = item - length(groups_);
  const int node = item;
  if (branch < 0) {
    const Span::Offer& unit = span_.nodes[node].units[groups_[node].next];
    Stance& stance = units_[first_unit(node) + groups_[node].next];
    const double push = is_rising_ ? unit.push : 0;
    stance.cross(unit, prices_[node] - stance.cost - time_ * push, factors_.solution[node] > push, hair_);
    regroup(node);
  } else {
    const Span::Branch& own = span_.branches[branch];
    Stance& stance = branches_[branch];
    const double push = is_rising_ ? own.push : 0;
    stance.cross(own, dot(own.terms, prices_).value - stance.cost - time_ * push,
                 dot(own.terms, factors_.solution).value > push, hair_);
    for (const Term& term : push != 0 ? own.terms : std::span<Term>()) regroup(term.index);
    factors_.weights[branch] = stance.side == Side::between ? own.weight : 0;
  }
  const Term alone{node, 1};
  bool has_looked = false;
  for (const int changed :
       factors_.renew(branch < 0 ? std::span<const Term>(&alone, 1) : span_.branches[branch].terms)) {
    look_at_node(changed);
    has_looked = has_looked || changed == item;
    for (const NodeFactors::Place& place : factors_.columns_at(changed)) {
      if (std::exchange(looked_at_[place.column], changes_) != changes_) look_at_branch(place.column);
    }
  }
  if (branch < 0 && !has_looked) look_at_node(node);
  if (branch >= 0 && looked_at_[branch] != changes_) look_at_branch(branch);
}

bool Walk::advance(double end) {
  int next = -1;
  double step = end - time_;
  for (int k = 0; k < length(rooms_); ++k) {
    if (rooms_[k] < step) [[unlikely]]
      std::tie(next, step) = std::pair(k, rooms_[k]);
  }
  add_scaled(prices_, step, factors_.solution);
  value_ += step * (slope_.at_zero + slope_.growth * (time_ + step / 2));
  time_ = next < 0 ? end : time_ + step;
  Stop::note_work(rooms_.size());
  if (next < 0) return false;
  for (double& room : rooms_) room -= step;
  change_sides(next);
  return true;
}

void Walk::read(std::span<double> quantities, std::span<double> prices) const {
  const Dispatch& dispatch = span_.dispatch;
  for (int k = 0; k < length(span_.nodes); ++k) {
    const Span::Node& node = span_.nodes[k];
    if (node.balance >= 0)
      prices[node.hour * dispatch.needs.size() + node.balance] = prices_[k] / span_.scale(node.hour);
    const Stance* stance = units_.data() + first_unit(k);
    for (const Span::Offer& unit : node.units) {
      quantities[unit.place] =
          stance->amount(unit, prices_[k] - stance->cost - rise() * unit.push) * unit.size;
      ++stance;
    }
  }
  for (int k = 0; k < length(branches_); ++k) {
    const Span::Branch& branch = span_.branches[k];
    quantities[branch.place] = branches_[k].amount(
        branch, dot(branch.terms, prices_).value - branches_[k].cost - rise() * branch.push);
  }
}

}  // namespace nasp
