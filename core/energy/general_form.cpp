#include "core/energy/general_form.hpp"

#include <array>
#include <set>

#include <fmt/format.h>

#include "core/model/builder.hpp"
#include "core/model/dispatch.hpp"

namespace nasp {
namespace {

/// By Role.
constexpr std::array<const char*, 12> variable_stems{"output", "link",  "line",      "transformer",
                                                     "shed",   "give",  "discharge", "charge",
                                                     "spill",  "level", "store",     "store_level"};

class GeneralForm {
 public:
  explicit GeneralForm(const Game& policy)
      : dispatch_(*policy.dispatch), builder_(policy.name), payoffs_(policy.players.size()) {
    std::string name = "operator";
    for (const Player& player : policy.players) {
      leaders_.push_back(builder_.add_leader(player.name));
      values_.push_back(
          builder_.add_variable(leaders_.back(), player.variables[0].name, player.variables[0].bounds));
    }
    while (std::ranges::count(policy.players, name, &Player::name) > 0) name += '_';
    operator_ = builder_.add_follower(name);
    prices_.resize(dispatch_.hours());
    balances_.assign(dispatch_.hours(), std::vector<Expression>(dispatch_.needs.size()));
  }

  Game make() && {
    for (int t = 0; t < dispatch_.hours(); ++t) {
      for (const std::string& bus : dispatch_.buses)
        prices_[t].push_back(builder_.add_price(operator_, new_name("price", bus, t)));
      for (const Quantity& quantity : dispatch_.quantities) add_quantity(quantity, t);
    }
    for (int t = 0; t < dispatch_.hours(); ++t) add_needs(t);
    builder_.minimize(operator_, std::move(cost_));
    for (int i = 0; i < length(leaders_); ++i) builder_.maximize(leaders_[i], std::move(payoffs_[i]));
    return std::move(builder_).build();
  }

 private:
  /// An identifier, as the users' names may hold anything.
  std::string new_name(const char* stem, std::string_view component, int hour) {
    std::string name = fmt::format("{}_{}_{}", stem, component.substr(0, 100), hour);
    std::ranges::replace_if(
        name, [](unsigned char c) { return c > 'z' || std::isalnum(c) == 0; }, '_');
    return names_.insert(name).second ? name
                                      : new_name(stem, fmt::format("{}_{}", names_.size(), component), hour);
  }

  void add_quantity(const Quantity& quantity, int t) {
    const double weight = dispatch_.weights[t];
    const Expression x = builder_.add_variable(
        operator_, new_name(variable_stems.at(static_cast<std::size_t>(quantity.role)), quantity.name, t),
        {quantity.lower[t], quantity.upper[t]});
    const Expression cost = (quantity.cost[t] + quantity.slope[t] / 2 * x) * x;
    Expression revenue;
    for (const auto& [balance, coefficient, is_later] : quantity.contributions) {
      balances_[is_later ? (t + 1) % dispatch_.hours() : t][balance] += coefficient[t] * x;
      if (balance < length(dispatch_.buses)) revenue += coefficient[t] * x * prices_[t][balance];
    }
    Expression tax;
    Expression markup;
    for (const auto& [leader, share] : quantity.shares) {
      (dispatch_.instruments[leader].is_markup ? markup : tax) +=
          dispatch_.push(leader, quantity, t) * x * values_[leader];
    }
    cost_ += weight / unit_weight_ * (cost + tax + markup);
    for (const auto& [leader, share] : quantity.shares) {
      const Expression paid = dispatch_.instruments[leader].is_markup ? cost + tax : cost;
      payoffs_[leader] += weight * share * (revenue - paid);
    }
    for (int i = 0; i < length(payoffs_) && quantity.tonnes[t] != 0; ++i)
      payoffs_[i] -= weight * dispatch_.instruments[i].damage * quantity.tonnes[t] * x;
  }

  /// A bus's balance is weighted like its hour's costs, so that its multiplier is the price.
  void add_needs(int t) {
    const double weight = dispatch_.weights[t];
    for (int b = 0; b < length(dispatch_.needs); ++b) {
      Expression excess = balances_[t][b] - dispatch_.needs[b][t];
      if (b < length(dispatch_.buses)) {
        builder_.constrain(operator_, equal(weight / unit_weight_ * excess, 0), prices_[t][b]);
      } else {
        builder_.constrain(operator_, equal(std::move(excess), 0));
      }
    }
    for (int i = 0; i < length(payoffs_); ++i) {
      for (const int bus : dispatch_.instruments[i].buses)
        payoffs_[i] +=
            weight * dispatch_.needs[bus][t] * (dispatch_.reference_price - Expression(prices_[t][bus]));
    }
  }

  const Dispatch& dispatch_;
  GameBuilder builder_;
  std::vector<Agent> leaders_;
  std::vector<Symbol> values_;  ///< Of their instruments.
  std::vector<Expression> payoffs_;
  Agent operator_;
  Expression cost_;  ///< The operator's, over the largest weight.
  double unit_weight_ = *std::ranges::max_element(dispatch_.weights);
  std::vector<std::vector<Symbol>> prices_;  ///< Like the next, by hour.
  std::vector<std::vector<Expression>> balances_;
  std::set<std::string> names_;
};

}  // namespace

Game general_form(const Game& policy) { return GeneralForm(policy).make(); }

}  // namespace nasp
