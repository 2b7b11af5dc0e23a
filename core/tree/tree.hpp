#pragma once

#include "core/check/checker.hpp"
#include "core/equilibrium/options.hpp"
#include "core/lp/answer.hpp"

// The one branch and bound. A relaxation bounds each node, and rules enforce what it leaves out. No bound is
// invented: an unbounded relaxation is branched on like any other.

namespace nasp {

enum class Aim : std::uint8_t {
  any_point,  ///< The first solution finishes the search.
  least_cost,
  /// The least cost over one player's KKT system, which may have kinks.
  best_response,
  least_curve,  ///< The least cost of a block at each value of its link.
  /// Each polyhedron with a point that costs at most the cutoff, or very nearly so, becomes a leaf.
  all_polyhedra
};

struct Listing {
  Order order = Order::seq;
  std::uint64_t seed = 0;
  std::int64_t most = std::numeric_limits<std::int64_t>::max();  ///< Pause at this many leaves.

  [[nodiscard]] bool pauses() const { return most < std::numeric_limits<std::int64_t>::max(); }
};

/// What a search is after, and how many nodes it may visit at a time.
struct Goal {
  Aim aim = Aim::best_response;
  std::int64_t budget = std::numeric_limits<std::int64_t>::max();
  double checked_above = infinity;  ///< See Query.
  Listing listing = {};
};

/// Whether a subtree with this bound can beat the cutoff by more than rounding error.
inline bool promising(double bound, double cutoff) {
  return bound < (std::isinf(cutoff) ? cutoff : cutoff - 4 * tol::rounding * std::abs(cutoff));
}

/// A search while it is at one node.
struct Visit {
  Visit(Search& searched, const Goal& sought, check::Checker* follower = nullptr)
      : search(searched), goal(sought), budget(sought.budget), checker(follower) {}

  Search& search;
  const Goal& goal;
  std::int64_t budget;      ///< In nodes. A rule may book its own work to it.
  check::Checker* checker;  ///< Is told why each step is right, unless it is null.
  Node node;

  // From the propagation; each is empty unless some rule fills it.
  std::vector<Interval> implied;  ///< Column bounds that keep an optimum of the node.
  std::vector<int> reasons;       ///< The settled pairs from which those follow.
  std::vector<double> balance;    ///< For each pair, how evenly it divides the node, up to 1/2.

  /// The solution of the relaxation, or the proof that closes the node. It is null if that proof holds for
  /// this node alone.
  const Answer* answer = nullptr;
  bool unbounded = false;
  int stays = 0;  ///< So many of the newest nodes are visited before any jump.

  /// The last nodes that were opened. The very last is visited first.
  [[nodiscard]] std::span<Node> children(std::size_t count) const {
    return std::span(search.open).last(count);
  }
};

enum class Verdict : std::uint8_t {
  pass,   ///< The next rule has its turn.
  done,   ///< The node is closed, or has given way to its children.
  again,  ///< The node or the relaxation has changed, and that is solved again.
};

/// One kind of constraint, or one way to shorten a search.
class Rule {
 public:
  virtual ~Rule() = default;

  /// Sees each node that is taken from the open ones, before any rule has changed it.
  virtual void open(const Node& /*node*/) {}
  /// Narrows a node before its relaxation is solved.
  virtual Verdict propagate(Visit& /*visit*/) { return Verdict::pass; }
  /// Gets the solutions that all earlier rules have passed. The last rule has to end the node.
  virtual Verdict enforce(Visit& /*visit*/) { return Verdict::pass; }
  /// Sees each node that its relaxation closes.
  virtual void learn(Visit& /*visit*/) {}
};

class Relaxation {
 public:
  virtual ~Relaxation() = default;

  /// Sets the visit's answer, and the node's bound, which is infinite if it has no point of interest.
  virtual Verdict solve(Visit& visit) = 0;
};

/// Which open node comes next. A jump to the one with the least bound costs the relaxation its warm start.
enum class Jumps : std::uint8_t {
  never,
  after_dives,
  always,
  fading  ///< After dives, but the more rarely the longer no solution has been found.
};

/// The search of the whole problem.
Search start_search(const Lpcc& problem, double cutoff = infinity);

/// Visits nodes until the budget is spent. Once the search is finished, no point that the rules pass costs
/// less than its cutoff.
void branch_and_bound(Relaxation& relaxation, std::span<Rule* const> rules, Jumps jumps, Visit& visit);

}  // namespace nasp
