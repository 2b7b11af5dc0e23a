#pragma once

#include "core/equilibrium/result.hpp"

// A question about some hours of a policy game, and its answer, as plain data.

namespace nasp {

/// value + slope * d + bend * d^2 at a distance d from `at`.
struct Parabola {
  double at = 0;
  double value = 0;
  double slope = 0;
  double bend = 0;

  [[nodiscard]] Parabola about(double place) const {
    const double step = place - at;
    return {place, value + step * (slope + step * bend), slope + 2 * step * bend, bend};
  }
};

/// A leader's payoff along its instrument. Each piece holds until the next begins.
using Course = std::vector<Parabola>;

struct Survey {
  enum class Kind : std::uint8_t {
    accounts,  ///< See check/audit.hpp.
    hours,     ///< The quantities and then the buses' prices of one hour after another.
    profile,   ///< Of the leader's course over the knots; see check/course.hpp.
    course     ///< The profile, and the course itself.
  };

  Kind kind = Kind::accounts;
  bool is_audited = false;
  int leader = -1;
  int first_hour = 0;
  int hours = 0;
  /// The values of all instruments, but that the leader's goes from its first knot to its last. What is found
  /// at each is weighted by its probability.
  std::vector<SupportPoint> combinations = {};
  std::vector<double> knots = {};
};

/// The largest that an audit has seen, as shares of typical loads and prices.
struct AuditErrors {
  double bounds = 0;
  double optimality = 0;
  double balances = 0;
};

struct Findings {
  std::vector<double> sums;
  Course course;
  AuditErrors errors;
};

}  // namespace nasp
