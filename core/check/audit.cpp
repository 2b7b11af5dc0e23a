#include "core/check/audit.hpp"

#include <utility>

#include "core/base/stop.hpp"

namespace nasp::check {
namespace {

/// What the governments, or else the firms, add to a quantity's offer.
double added_to(const Dispatch& dispatch, const Quantity& quantity, std::span<const double> values, int hour,
                bool by_firms) {
  double added = 0;
  for (const Term& owner : quantity.shares) {
    if (dispatch.instruments[owner.index].is_markup == by_firms)
      added += values[owner.index] * dispatch.push(owner.index, quantity, hour);
  }
  return added;
}

/// Unlike std::max, it takes NaN for the largest of all.
void raise(double& largest, double value) {
  if (!(value <= largest)) largest = std::isnan(value) ? infinity : value;
}

void book_quantity(const Dispatch& dispatch, const Quantity& quantity, std::span<const double> values,
                   int hour, double amount, double sales, double weight, std::span<double> accounts) {
  const int entries = entries_of(dispatch);
  const auto book_output = [&](std::span<double> own) {
    own[entry::tonnes] += weight * amount * quantity.tonnes[hour];
    if (quantity.carrier >= 0)
      own[entry::first_carrier + quantity.carrier] +=
          weight * amount * quantity.contributions.front().coefficient[hour];
  };
  book_output(accounts.last(entries));
  if (quantity.role == Role::give) accounts.last(entries)[entry::energy] += weight * std::abs(amount);
  const double surplus = sales - amount * (quantity.cost[hour] + quantity.slope[hour] * amount / 2);
  for (const auto& [owner, share] : quantity.shares) {
    const std::span<double> own = accounts.subspan(static_cast<std::size_t>(owner) * entries);
    book_output(own);
    own[entry::payoff] += weight * share * surplus;
    if (!dispatch.instruments[owner].is_markup) continue;
    own[entry::payoff] -= weight * amount * added_to(dispatch, quantity, values, hour, /*by_firms=*/false);
    own[entry::paid] += weight * sales;
    own[entry::energy] += weight * amount;
  }
}

}  // namespace

void add_accounts(const Dispatch& dispatch, std::span<const double> values, const Cleared& cleared,
                  double probability, std::vector<double>& accounts) {
  const std::size_t entries = entries_of(dispatch);
  accounts.resize((values.size() + 1) * entries);
  const double* amount = cleared.quantities.data();
  for (std::size_t k = 0; k * dispatch.needs.size() < cleared.prices.size(); ++k) {
    const int hour = cleared.first_hour + static_cast<int>(k);
    const double weight = probability * dispatch.weights[hour];
    const std::span<const double> prices = std::span(cleared.prices).subspan(k * dispatch.needs.size());
    double tonnes = 0;
    for (const Quantity& quantity : dispatch.quantities) {
      const double x = *amount++;
      if (x == 0) continue;
      double revenue = 0;
      for (const Contribution& to : quantity.contributions)
        revenue += to.balance < length(dispatch.buses) ? to.coefficient[hour] * prices[to.balance] : 0;
      tonnes += x * quantity.tonnes[hour];
      book_quantity(dispatch, quantity, values, hour, x, revenue * x, weight, accounts);
    }
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::span<double> own = std::span(accounts).subspan(i * entries);
      own[entry::payoff] -= weight * dispatch.instruments[i].damage * tonnes;
      for (const int bus : dispatch.instruments[i].buses) {
        const double load = weight * dispatch.needs[bus][hour];
        own[entry::payoff] += load * (dispatch.reference_price - prices[bus]);
        own[entry::paid] += load * prices[bus];
        own[entry::energy] += load;
      }
    }
  }
}

Audit::Audit(const Dispatch& dispatch, int leader)
    : dispatch_(dispatch), leader_(leader), hours_(dispatch.hours_joined()) {
  columns_.reserve(hours_ * dispatch.quantities.size());
  for (int hour = 0; hour < hours_; ++hour) {
    for (const Quantity& quantity : dispatch.quantities) {
      if (quantity.varies()) varying_.push_back(length(columns_));
      entries_.resize(entries_.size() + quantity.contributions.size());
      columns_.emplace_back().terms_end = length(entries_);
    }
  }
}

void Audit::load_column(int place, int first_hour) {
  const Quantity& quantity = dispatch_.quantities[place % dispatch_.quantities.size()];
  const int hour = place / length(dispatch_.quantities);
  const int now = first_hour + hour;
  const double weight = dispatch_.weights[now] / weight_;
  Column& column = columns_[place];
  Entry* entry = entries_.data() + column.terms_end - quantity.contributions.size();
  for (const Contribution& to : quantity.contributions) {
    const int then = to.is_later ? (hour + 1) % hours_ : hour;
    const double coefficient = to.coefficient[now];
    *entry++ = {then * length(dispatch_.needs) + to.balance, coefficient,
                coefficient * (dispatch_.weights[first_hour + then] / dispatch_.weights[now]),
                to.balance < length(dispatch_.buses) ? coefficient : 0};
  }
  const double tax = added_to(dispatch_, quantity, values_, now, /*by_firms=*/false);
  column.cost = quantity.cost[now] + tax + added_to(dispatch_, quantity, values_, now, /*by_firms=*/true);
  column.slope = quantity.slope[now];
  column.bounds = {quantity.lower[now], quantity.upper[now]};
  if (leader_ < 0) return;
  const Instrument& own = dispatch_.instruments[leader_];
  const auto owned = std::ranges::find(quantity.shares, leader_, &Term::index);
  column.share = owned == quantity.shares.end() ? 0 : weight * owned->coefficient;
  column.push = dispatch_.push(leader_, quantity, now);
  column.charge = column.share * (quantity.cost[now] + (own.is_markup ? tax : 0)) +
                  weight * own.damage * quantity.tonnes[now];
}

void Audit::begin(std::span<const double> values, const Cleared& cleared) {
  weight_ = dispatch_.weights[cleared.first_hour];
  if (std::ranges::equal(values, values_)) {
    for (const int place : varying_) load_column(place, cleared.first_hour);
  } else {
    values_.assign(values.begin(), values.end());
    for (int place = 0; place < length(columns_); ++place) load_column(place, cleared.first_hour);
  }
  needs_.clear();
  bills_.clear();
  for (int now = cleared.first_hour; now < cleared.first_hour + hours_; ++now) {
    for (const int bus : leader_ < 0 ? std::span<const int>() : dispatch_.instruments[leader_].buses)
      bills_.push_back({length(needs_) + bus, dispatch_.weights[now] / weight_ * dispatch_.needs[bus][now]});
    for (const TimeSeries& need : dispatch_.needs) needs_.push_back(need[now]);
  }
  has_begun_ = false;
  rise_ = 0;
  follow(0, cleared);
  has_begun_ = true;
}

Parabola Audit::follow(double rise, const Cleared& cleared) {
  const double* const prices = cleared.prices.data();
  const double per_load = 1 / dispatch_.typical_load;
  const double per_price =
      1 / (dispatch_.reference_price + max_norm(std::span(cleared.prices).first(dispatch_.buses.size())));
  rests_ = needs_;
  AuditErrors errors = errors_;
  double payoff = 0;
  double bend = 0;
  for (const auto& [bus, load] : bills_) payoff += load * (dispatch_.reference_price - prices[bus]);
  const Entry* entry = entries_.data();
  const double* amount = cleared.quantities.data();
  for (Column& column : columns_) {
    const double x = *amount++;
    double excess = column.cost + rise * column.push + column.slope * x;
    double revenue = 0;
    for (const Entry* const end = entries_.data() + column.terms_end; entry != end; ++entry) {
      excess -= entry->worth * prices[entry->balance];
      revenue += entry->revenue * prices[entry->balance];
      rests_[entry->balance] -= entry->coefficient * x;
    }
    const double move = x - column.amount;
    const double room = excess > 0 ? x - column.bounds.lower : column.bounds.upper - x;
    if (room != 0) raise(errors.optimality, std::min(std::abs(excess) * per_price, room * per_load));
    if (move != 0 || !has_begun_) {
      raise(errors.bounds, std::max(column.bounds.lower - x, x - column.bounds.upper) * per_load);
      const double missed = has_begun_ ? std::max(std::abs(excess), std::abs(column.excess)) : 0;
      raise(errors.optimality, std::min(missed * per_price, std::abs(move) * per_load));
      bend += column.share * move * (revenue - column.revenue - column.slope * move / 2);
    }
    payoff += x * (column.share * (revenue - column.slope * x / 2) - column.charge);
    column.amount = x;
    column.revenue = revenue;
    column.excess = excess;
  }
  for (const double rest : rests_) raise(errors.balances, std::abs(rest) * per_load);
  errors_ = errors;
  Stop::note_work(columns_.size());
  const double from = std::exchange(rise_, rise);
  const double before = std::exchange(payoff_, payoff);
  const double step = rise - from;
  // Over a shorter step the slope would be noise, and the payoff moves by no more than its rounding error.
  if (step <= tol::cancellation * dispatch_.reference_price) return {from, std::max(before, payoff), 0, 0};
  return {from, before, (payoff - before - bend) / step, bend / (step * step)};
}

}  // namespace nasp::check
