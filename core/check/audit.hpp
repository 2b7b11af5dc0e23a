#pragma once

#include "core/equilibrium/survey.hpp"
#include "core/model/dispatch.hpp"

namespace nasp::check {

/// The quantities and the prices of all balances, in one hour after another of some that clear together.
struct Cleared {
  int first_hour = 0;
  std::vector<double> quantities;
  std::vector<double> prices;
};

/// Accounts are sums with these entries for each leader in turn, and last for all generators together.
/// The energy there is what the buses supply or take under the tie rule.
namespace entry {
inline constexpr int payoff = 0;
inline constexpr int tonnes = 1;
inline constexpr int paid = 2;  ///< For the energy of the next entry, so that their ratio is a mean price.
inline constexpr int energy = 3;
inline constexpr int first_carrier = 4;
}  // namespace entry

inline int entries_of(const Dispatch& dispatch) { return entry::first_carrier + length(dispatch.carriers); }

void add_accounts(const Dispatch& dispatch, std::span<const double> values, const Cleared& cleared,
                  double probability, std::vector<double>& accounts);

inline AuditErrors largest_of(const AuditErrors& a, const AuditErrors& b) {
  return {std::max(a.bounds, b.bounds), std::max(a.optimality, b.optimality),
          std::max(a.balances, b.balances)};
}

/// Checks the market's responses along a leader's instrument, and works out its payoff from them alone.
///
/// Each response has to keep the bounds and balances, and each quantity's marginal cost has to equal its
/// worth unless a bound holds it. From one response to the next, only quantities for which they are equal at
/// both may move. Every point on the line between the two then is a response too.
class Audit {
 public:
  /// Without a leader, it takes one response at a time. The dispatch must outlive this.
  Audit(const Dispatch& dispatch, int leader);

  /// Takes the response to these values.
  void begin(std::span<const double> values, const Cleared& cleared);
  /// Takes the response once the leader's instrument is higher by `rise` than at the beginning. Returns the
  /// payoff over the rise since the last response, with the first hour's weight as the unit of weights.
  Parabola follow(double rise, const Cleared& cleared);

  [[nodiscard]] const AuditErrors& errors() const { return errors_; }

 private:
  struct Column {
    double cost = 0;
    double push = 0;
    double slope = 0;
    Interval bounds;
    double share = 0;   ///< Of its surplus, with the weight of its hour over the first's.
    double charge = 0;  ///< What else a unit costs the leader, likewise.
    int terms_end = 0;
    // At the last response:
    double amount = 0;
    double revenue = 0;
    double excess = 0;  ///< Of its marginal cost over its worth.
  };
  struct Entry {
    int balance = 0;
    double coefficient = 0;
    double worth = 0;    ///< The same with the weight of the balance's hour over the column's.
    double revenue = 0;  ///< The same if the balance is a bus.
  };

  void load_column(int place, int first_hour);

  const Dispatch& dispatch_;
  int leader_;
  int hours_;
  std::vector<double> values_;
  double weight_ = 1;         ///< Of the first hour.
  std::vector<int> varying_;  ///< The columns that differ from hour to hour.
  std::vector<Column> columns_;
  std::vector<Entry> entries_;
  std::vector<double> needs_;
  std::vector<Term> bills_;  ///< The leader's buses with their weighted loads.
  std::vector<double> rests_;
  double rise_ = 0;
  double payoff_ = 0;
  bool has_begun_ = false;
  AuditErrors errors_;
};

}  // namespace nasp::check
