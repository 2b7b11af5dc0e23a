#include "core/dispatch/interior.hpp"

#include "core/base/stop.hpp"
#include "core/dispatch/factors.hpp"

namespace nasp {
namespace {

class Interior {
 public:
  Interior(const Span& span, std::vector<double>& prices)
      : span_(span), prices_(prices), factors_(length(span.nodes), true_terms(span), 0) {
    own_terms_.reserve(span.units.size());
    for (const Span::Branch& branch : span.branches) add(branch, true_terms(branch));
    for (int k = 0; k < length(span.nodes); ++k) {
      for (const Span::Offer& unit : span.nodes[k].units)
        add(unit, {&own_terms_.emplace_back(Term{k, 1}), 1});
    }
  }

  void run() {
    constexpr int most_steps = 80;
    constexpr double inside = 0.995;
    const double typical = span_.borrowed_weight * std::pow(span_.dispatch.reference_price, 2);
    for (int steps = 0; steps < most_steps && mean_product(0) > tol::last_product * typical; ++steps) {
      factorize();
      for (Bound& bound : bounds_) bound.target = 0;
      const double reach = find_direction();
      const double mean = mean_product(0);
      const double aim = mean * std::pow(mean_product(reach) / mean, 3);
      for (Bound& bound : bounds_) bound.target = aim - reach * bound.gap_rate * bound.force_rate;
      const double step = inside * find_direction();
      if (!(step > tol::nudge) || !std::isfinite(mean_product(step))) break;
      add_scaled(prices_, step, factors_.solution);
      for (Column& column : columns_) column.amount += step * column.rate;
      for (Bound& bound : bounds_) {
        bound.gap += step * bound.gap_rate;
        bound.force += step * bound.force_rate;
      }
    }
    for (int k = 0; k < length(span_.branches); ++k) {
      const Span::Branch& branch = span_.branches[k];
      if (!branch.has_node) continue;
      const int node = branch.terms.back().index;
      prices_[node] = columns_[k].amount / span_.nodes[node].weight;
    }
  }

 private:
  struct Column {
    std::span<const Term> terms;
    double cost = 0;
    double slope = 0;
    double amount = 0;
    bool moves = false;
    double weight = 0;
    double pull = 0;
    double rate = 0;
  };
  /// Its gap times its force goes to the target.
  struct Bound {
    int column = 0;
    double sign = 1;
    double gap = 0;
    double force = 0;
    double target = 0;
    double gap_rate = 0;
    double force_rate = 0;
  };

  /// Without that of its own node.
  static std::span<const Term> true_terms(const Span::Branch& branch) {
    return branch.terms.first(branch.terms.size() - (branch.has_node ? 1 : 0));
  }
  static std::vector<std::span<const Term>> true_terms(const Span& span) {
    std::vector<std::span<const Term>> all;
    all.reserve(span.branches.size());
    for (const Span::Branch& branch : span.branches) all.push_back(true_terms(branch));
    return all;
  }

  void add(const Span::Offer& offer, std::span<const Term> terms) {
    const double reach =
        std::min((offer.upper - offer.lower) / 2, span_.borrowed_weight * span_.dispatch.reference_price);
    const double amount =
        std::clamp(0.0, offer.lower + reach, std::max(offer.lower + reach, offer.upper - reach));
    for (const auto& [sign, gap] :
         {std::pair(1.0, amount - offer.lower), std::pair(-1.0, offer.upper - amount)}) {
      if (reach > 0 && gap < infinity)
        bounds_.push_back(
            {length(columns_), sign, gap, span_.dispatch.reference_price + std::abs(offer.cost)});
    }
    columns_.push_back({terms, offer.cost, offer.slope, amount, reach > 0});
  }

  [[nodiscard]] double mean_product(double step) const {
    double sum = 0;
    for (const Bound& bound : bounds_)
      sum += (bound.gap + step * bound.gap_rate) * (bound.force + step * bound.force_rate);
    return sum / std::max(1, length(bounds_));
  }

  void factorize() {
    for (Column& column : columns_)
      column.weight = column.slope + tol::interior_slope / span_.borrowed_weight;
    for (const Bound& bound : bounds_) columns_[bound.column].weight += bound.force / bound.gap;
    for (int k = 0; k < length(span_.nodes); ++k)
      factors_.diagonal[k] = tol::recomputed * span_.borrowed_weight;
    for (int k = 0; k < length(columns_); ++k) {
      Column& column = columns_[k];
      column.weight = column.moves ? 1 / column.weight : 0;
      if (k < length(span_.branches)) {
        factors_.weights[k] = column.weight;
      } else {
        factors_.diagonal[column.terms.front().index] += column.weight;
      }
    }
    Stop::poll();
    factors_.factorize();
  }

  /// Newton's step to the targets. Returns the share of it that keeps all gaps and forces positive.
  double find_direction() {
    for (Column& column : columns_)
      column.pull = dot(column.terms, prices_).value - column.cost - column.slope * column.amount;
    for (const Bound& bound : bounds_) columns_[bound.column].pull += bound.sign * bound.target / bound.gap;
    for (int k = 0; k < length(span_.nodes); ++k) factors_.right[k] = span_.nodes[k].need;
    for (const Column& column : columns_) {
      for (const auto& [node, coefficient] : column.terms)
        factors_.right[node] -= coefficient * (column.amount + column.weight * column.pull);
    }
    factors_.solve();
    for (Column& column : columns_)
      column.rate = column.weight * (column.pull + dot(column.terms, factors_.solution).value);
    double steepest = 1;
    for (Bound& bound : bounds_) {
      bound.gap_rate = bound.sign * columns_[bound.column].rate;
      bound.force_rate = (bound.target - bound.force * bound.gap_rate) / bound.gap - bound.force;
      steepest = std::max({steepest, -bound.gap_rate / bound.gap, -bound.force_rate / bound.force});
    }
    return 1 / steepest;
  }

  const Span& span_;
  std::vector<double>& prices_;
  NodeFactors factors_;
  std::vector<Term> own_terms_;
  std::vector<Column> columns_;  ///< The branches come first.
  std::vector<Bound> bounds_;
};

}  // namespace

std::vector<double> guessed_prices(const Span& span) {
  constexpr std::size_t most_walked = 100;
  std::vector<double> prices;
  prices.reserve(span.nodes.size());
  for (const Span::Node& node : span.nodes)
    prices.push_back(node.is_bus ? span.scale(node.hour) * span.dispatch.reference_price : 0);
  if (span.nodes.size() > most_walked) Interior(span, prices).run();
  return prices;
}

}  // namespace nasp
