#pragma once

#include "core/equilibrium/journal.hpp"
#include "core/equilibrium/options.hpp"
#include "core/lp/answer.hpp"

// Branching on complementarity pairs. No bound is invented: an unbounded relaxation is
// branched on like any other. A search is plain data, so it can be sent to a rank, stored and resumed.

namespace nasp {

/// The search of the whole problem.
Search start_search(const Lpcc& problem, double cutoff = infinity);

enum class Aim : std::uint8_t {
  any_point,  ///< The first solution finishes the search.
  least_cost,
  /// The least cost over one player's KKT system, which may have kinks.
  best_response,
  all_polyhedra  ///< For enumerate().
};

/// Whether a subtree with this bound can beat the cutoff by more than rounding error.
inline bool promising(double bound, double cutoff) {
  return std::isinf(cutoff) ? cutoff > 0 : bound < cutoff - 4 * tol::rounding * std::abs(cutoff);
}

/// Visits up to `budget` nodes in search of the least cost. Once finished, no solution means that no
/// complementary point costs less than the cutoff.
void minimize(const Lpcc& problem, std::span<const double> cost, Aim aim, std::int64_t budget,
              Context context, Search& search);

struct Listing {
  Order order = Order::seq;
  std::uint64_t seed = 0;
  std::int64_t most = std::numeric_limits<std::int64_t>::max();  ///< Pause at this many leaves.

  [[nodiscard]] bool pauses() const { return most < std::numeric_limits<std::int64_t>::max(); }
};

/// Visits up to `budget` nodes, and adds to the leaves each polyhedron with a point that costs at most the
/// cutoff, or very nearly so.
void enumerate(const Lpcc& problem, std::span<const double> cost, const Listing& listing, std::int64_t budget,
               Context context, Search& search);

/// The cheapest points of a polyhedron: the bounds that leave just them, and one of them.
struct Face {
  Bounds bounds;
  std::vector<double> point;
};

/// Throws NumericalError if the polyhedron has no cheapest point.
Face optimal_face(const Lpcc& problem, const Encoding& encoding, std::span<const double> cost,
                  Context context);

/// A point of one complementarity polyhedron. Throws NumericalError if it is empty.
std::vector<double> point_of(const Lpcc& problem, const Encoding& encoding, Context context);

}  // namespace nasp
