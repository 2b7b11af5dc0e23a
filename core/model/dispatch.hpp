#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "core/base/linear.hpp"

// The common follower of a policy game: one competitive market over many hours; see docs/policy.md.

namespace [[gnu::visibility("default")]] nasp {

/// A number for each hour, or one for all.
struct TimeSeries {
  TimeSeries(double value = 0) : values{value} {}  // NOLINT(google-explicit-constructor): numbers are series
  explicit TimeSeries(std::vector<double> hourly) : values(std::move(hourly)) {}

  [[nodiscard]] bool varies() const { return values.size() > 1; }
  double operator[](int hour) const { return values[varies() ? hour : 0]; }
  bool operator==(const TimeSeries&) const = default;

  std::vector<double> values;
};

/// What a quantity of the market stands for.
enum class Role : std::uint8_t {
  generator,
  link,  ///< Like the next two, what the branch takes from its first bus.
  line,
  transformer,
  shedding,   ///< The part of a bus's load that is not served. It is negative where demand exceeds the load.
  give,       ///< The trickle that each bus supplies under the tie rule.
  discharge,  ///< Like the next three, of a storage unit.
  charge,
  spill,
  state_of_charge,
  store_power,
  store_level
};

/// What a unit of a quantity adds to a balance of its own hour, or else of the next. The hour after the last
/// is the first.
struct Contribution {
  int balance = 0;
  TimeSeries coefficient = 1;
  bool is_later = false;
};

/// A variable of the market in each hour. It costs cost * x + slope * x^2 / 2.
struct Quantity {
  Role role = Role::generator;
  std::string name;  ///< Of its component, or of its bus.
  int carrier = -1;  ///< Of a generator, among Dispatch::carriers.
  TimeSeries cost;
  TimeSeries slope;  ///< Positive in every hour, or else 0 in all. The bounds may be infinite either way.
  TimeSeries lower;
  TimeSeries upper;
  TimeSeries tonnes;  ///< For each unit. Only generators emit.
  /// No two are to the same balance of the same hour. A generator has just one, which is to a bus.
  std::vector<Contribution> contributions;
  /// The leaders who count its surplus, each with its share, in rising order. A generator counts in full for
  /// its bus's government and for its firm.
  std::vector<Term> shares;

  [[nodiscard]] bool varies() const;
};

/// A government's carbon price or a firm's markup. It adds to the offers of the leader's generators.
struct Instrument {
  bool is_markup = false;
  Interval range = {0, 0};
  double damage = 0;       ///< What each tonne costs the leader, whoever emits it.
  std::vector<int> buses;  ///< Those that it governs.
};

/// The market minimizes the weighted sum of its hours' costs, such that the contributions to each balance add
/// up to its need. A bus's price is the multiplier of its balance over the hour's weight.
struct Dispatch {
  std::vector<std::string> snapshots;  ///< A label for each hour.
  std::vector<double> weights;         ///< Positive.
  std::vector<std::string> buses;
  std::vector<std::string> carriers;  ///< Those of the generators, in the order of their first use.
  /// One for each balance. The buses come first, and need their loads. Cycles of lines and storage follow.
  std::vector<TimeSeries> needs;
  std::vector<Quantity> quantities;
  std::vector<Instrument> instruments;  ///< One for each player of the game.
  double reference_price = 0;
  double typical_load = 1;  ///< About that of all buses in an hour. It is the scale of errors in quantities.

  [[nodiscard]] int hours() const { return length(weights); }
  /// The reference price times the weighted load.
  [[nodiscard]] double turnover() const;
  /// How many hours have to clear together: all if there is storage, and otherwise one.
  [[nodiscard]] int hours_joined() const;
  /// What a unit of the leader's instrument adds to the offer of a quantity.
  [[nodiscard]] double push(int leader, const Quantity& quantity, int hour) const {
    if (quantity.role != Role::generator || std::ranges::count(quantity.shares, leader, &Term::index) == 0)
      return 0;
    return instruments[leader].is_markup ? 1 : quantity.tonnes[hour];
  }
};

}  // namespace nasp
