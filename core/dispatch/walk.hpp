#pragma once

#include "core/dispatch/factors.hpp"
#include "core/dispatch/span.hpp"
#include "core/equilibrium/survey.hpp"

namespace nasp {

/// Follows the prices of a span while its needs or its leader's instrument move. They move along a line until
/// a quantity reaches or leaves a bound, and then along the next.
///
/// A quantity leaves a bound only once its margin has passed it by a hair, and its cost is then shifted by
/// that hair. So rates that are noise change nothing, ties need no rule, and the balances stay exact.
class Walk {
 public:
  /// The span must outlive this.
  explicit Walk(const Span& span);

  /// Clears the span as it is loaded now, from where it was cleared last. Throws InputError if no quantities
  /// meet the needs.
  void clear();

  /// After clear(), starts to raise the leader's instrument.
  void start();
  /// The leader's payoff from here until the next change, over the rise since the start.
  [[nodiscard]] Parabola payoff() const {
    return {time_, value_, slope_.at_zero + slope_.growth * time_, slope_.growth / 2};
  }
  /// Goes on to the next change. False if the rise has come to its end instead.
  bool advance(double end);

  /// Writes where it stands, one hour after another.
  void read(std::span<double> quantities, std::span<double> prices) const;

 private:
  enum class Side : std::int8_t { lower, between, upper };
  /// A quantity's side, and the margins within which it stays there.
  struct Stance {
    double cost = 0;
    double floor = 0;
    double ceiling = 0;
    Side side = Side::lower;

    void take(const Span::Offer& offer, Side next, double hair);
    void begin(const Span::Offer& offer, double worth, double hair);
    void cross(const Span::Offer& offer, double margin, bool rises, double hair);
    [[nodiscard]] double amount(const Span::Offer& offer, double margin) const {
      return side == Side::between ? offer.weight * margin : side == Side::lower ? offer.lower : offer.upper;
    }
  };
  /// The units of a node together. The payoff changes by d(price) * (on_price * price + fixed) + own *
  /// d(rise).
  struct Group {
    Interval prices;  ///< Within these, no unit that stands still changes sides.
    int at_floor = 0;
    int at_ceiling = 0;
    int next = 0;  ///< The unit that changes first.
    double on_price = 0;
    double fixed = 0;
    double own_at_zero = 0;
    double own_growth = 0;
  };
  /// The payoff's slope as a function of the rise.
  struct Slope {
    double at_zero = 0;
    double growth = 0;
  };

  double find_shortfalls();
  void set_out();
  void regroup(int node);
  void look_at_node(int node);
  void look_at_branch(int branch);
  void note_slope(int item, double slope, double growth);
  void change_sides(int item);
  [[nodiscard]] double first_payoff() const;
  [[nodiscard]] double rise() const { return is_rising_ ? time_ : 0; }
  [[nodiscard]] int first_unit(int node) const {
    const auto units = span_.nodes[node].units;
    return units.empty() ? 0 : static_cast<int>(units.data() - span_.units.data());
  }

  const Span& span_;
  NodeFactors factors_;  ///< Their solution is the prices' rates.
  std::vector<double> prices_;
  std::vector<double> cleared_;  ///< The prices at the last clear().
  std::vector<double> shortfalls_;
  std::vector<double> sizes_;
  std::vector<Stance> units_;
  std::vector<Stance> branches_;
  std::vector<Group> groups_;
  // For each node and then each branch: how far it is to its next change, and its part of the slope.
  std::vector<double> rooms_;
  std::vector<Slope> slopes_;
  std::vector<std::int64_t> looked_at_;  ///< Each branch's count of changes when that was last done.
  std::int64_t changes_ = 0;
  std::int64_t last_change_ = 0;  ///< A walk that takes more is lost.
  bool is_rising_ = false;        ///< Whether the instrument moves, and not the needs.
  double hair_ = 0;
  double time_ = 0;
  double value_ = 0;
  Slope slope_;
};

}  // namespace nasp
