#pragma once

#include <array>
#include <optional>

#include "core/check/cuts.hpp"
#include "core/check/optimality.hpp"
#include "core/check/reactions.hpp"
#include "core/check/reliefs.hpp"

namespace nasp::check {

/// A point of a relaxation, and the multipliers of its rows in some unit.
struct Duals {
  std::span<const double> point;
  std::span<const double> multipliers;
  double unit = 1;
};

/// One side of a pair.
struct Side {
  int pair = 0;
  std::uint8_t held = unsettled;
};

/// One of two cases that cover all points: a side of a pair or, counted on from the last pair, of an integer.
/// The first side of that has its values up to `below`, and the second has the higher ones.
struct Half {
  int index = 0;
  std::uint8_t side = first_zero;
  double below = 0;

  [[nodiscard]] Half other() const { return {index, other_side(side), below}; }
};

/// The cost of each column, with what the rewriting of the products leaves in their place. It is the whole
/// cost only if they have all cancelled.
std::vector<double> linear_cost(const Searched& problem, std::span<const double> cost);

/// A pair, and multipliers of two rows by which its second side implies that of another pair.
struct Tie {
  int pair = 0;
  std::array<Term, 2> multipliers;
};

/// Follows one part of a search, and enters in a ledger what it can confirm by sums alone.
///
/// It takes each step as a hint, and learns from it only what the sums show. So no step can be wrong: a
/// false one leaves a node's cost unproved, and the ledger's least value is then too low to certify anything.
class Checker {
 public:
  /// The arguments must outlive this. `cost` is that of the first columns.
  Checker(const Searched& problem, std::span<const double> cost, Ledger& ledger);

  /// Before the first node; see admit().
  void rely_on(std::span<const Relief> reliefs, std::span<const int> columns);

  /// Between nodes. From now on, the multipliers of the problem's rows are followed by those of these cuts.
  void add_cuts(std::span<const CutRound> rounds);
  /// From now on, the last rows are those of the earlier such cuts that are kept, and then this reply's.
  void cut_by_reply(std::span<const int> kept, int follower, std::span<const double> reply,
                    std::span<const Removal> removals);
  /// Between nodes. The root takes the place of all open nodes, if this part began with it.
  void restart();

  /// The steps for a node come between these two.
  void open(const Node& node);
  void close();

  /// If the pair's other side held, the rows times these multipliers would leave this side's slack no room.
  void settle(Side side, std::span<const Term> multipliers);
  /// The same where they leave it some. That limit stands in both cases, and is worked out if a proof needs
  /// it.
  void cap(Side side, std::span<const Term> multipliers);
  /// sign * the column is at least sign * end, by these duals.
  void narrow(int column, double sign, double end, const Duals& duals);

  /// The rows times these multipliers contradict the node. Without any, its bounds contradict each other.
  void refute(std::span<const double> multipliers);
  /// The same for one row.
  void refute_by_row(int row, double multiplier);
  /// The duals bound a linear cost, or one whose products have all cancelled.
  void bound(const Duals& duals);
  /// The last bound or contradiction closes this half of the node, which goes on as the other half.
  void rule_out(Half half);
  /// The duals bound the tangent of a quadratic cost, with each concave square replaced by its chord.
  void bound_by_chords(const Duals& duals, std::span<const Interval> chords);
  /// The same without chords, for a cost that is convex within what the node holds fixed.
  void bound_on_face(const Duals& duals);
  /// The same for a cost with one square, replaced by its tangent at each end of a range in turn.
  void bound_by_tangents(const Duals& low, const Duals& high, Interval range);

  /// Two solutions, at a lower and a higher value of the link, bound the cost between those. One that is
  /// given twice bounds it by a line. The node is left with the values beyond `to`.
  void bound_along(const Duals& low, const Duals& high, double to);
  /// The followers respond along this course, and the children are its sectors.
  void branch_on_response(const Reaction& reaction, const Course& course, std::span<const Node> children);

  /// Closes the node. Its last bound or contradiction needs only these sides, which become a nogood. Returns
  /// the number of that.
  int learn(std::span<const Side> sides);
  /// All sides of a nogood hold but at most one, whose opposite then does.
  void apply(int nogood);

  /// The children cover both sides of the pair.
  void branch_on_pair(int pair, std::span<const Node> children);
  /// The same, but the first side may come with those of the ties.
  void branch_on_ties(int pair, std::span<const Tie> ties, std::span<const Node> children);
  /// They cover the column's values up to `below`, and from `above`. No whole value lies in between.
  void branch_on_range(int column, double below, double above, std::span<const Node> children);
  /// The cost is strictly concave along the move, and each child holds one of the bounds in its way.
  ///
  /// Of the points below any level, take one at which the most bounds are tight. Some bound in the way of the
  /// move is tight there, or one of its two directions would lead to another bound at no higher cost.
  void branch_on_faces(std::span<const double> move, std::span<const Node> children);

  /// The children cover the alternatives that a reply or a move leaves to an integer follower.
  void branch_on_reply(int follower, std::span<const double> reply, std::span<const Node> children);
  void branch_on_move(int follower, std::span<const Term> move, std::span<const Node> children);

 private:
  struct Cap {
    Side side;
    std::size_t end = 0;  ///< Of its multipliers among those of all caps.
  };
  struct Nogood {
    std::vector<Side> sides;
    double least = -infinity;
  };
  /// What `function_` is for every node, as it must be for a nogood.
  enum class Kind : std::uint8_t { nothing, below_cost, zero };

  /// Those that `function_` leans on, or all.
  void apply_caps(bool all = false);
  /// Takes the duals' rows from `function_`, and returns its least value in the node.
  double least_with(const Duals& duals);
  [[nodiscard]] double least_in_region() const;
  /// What `function_` says of the cost in the region, whichever node it was made for.
  [[nodiscard]] double proved_in_region() const;
  [[nodiscard]] const Polyhedron& all_rows() const {
    return with_replies_ ? *with_replies_ : cuts_ ? cuts_->lp() : lp_;
  }
  /// Sets `function_` to the tangent of the cost plus g * (s - a) * (s - b) for each square g * s^2 with the
  /// chord [a, b]. False if the cost has no products.
  bool set_tangent(std::span<const double> point, std::span<const Interval> chords);
  /// The line below the cost that the duals give along the link, with its origin at their point.
  Arc line_of(const Duals& duals);
  [[nodiscard]] double weight() const;
  [[nodiscard]] bool is_linear() const { return weight() == 0 || problem_.quadratic.rewritten.empty(); }
  [[nodiscard]] bool spans(std::span<const Interval> chords) const;
  void raise(double least) { least_ = least > least_ ? least : least_; }
  /// Whether a child has all points of the node that meet an assumption.
  bool covers(std::span<const Node> children, const auto& assume) {
    const auto has_all = [&](const Node& child) { return child.bound <= least_ && region_.lies_in(child); };
    return region_.suppose(
        assume, [&] { return region_.is_empty() || std::any_of(children.begin(), children.end(), has_all); });
  }
  void branch_on(const std::optional<Alternatives>& alternatives, std::span<const Node> children);
  void hand_on(std::span<const Node> children, bool is_covered);

  const Searched& problem_;
  const Polyhedron& lp_;
  std::span<const double> cost_;
  std::vector<Term> linear_;  ///< See linear_cost().
  double cost_step_ = 0;      ///< The cost of a whole point is a multiple of this, unless it is 0.
  std::optional<Cuts> cuts_;
  std::vector<Optimality> followers_;
  std::optional<Polyhedron> with_replies_;
  Ledger& ledger_;
  Region region_;
  double least_ = infinity;  ///< No point of the node costs less.
  Combination function_;
  double point_size_ = 0;  ///< Of its terms at the point that it was made at.
  double cost_scale_ = 0;  ///< The largest coefficient of what it bounds.
  Kind kind_ = Kind::nothing;
  Combination cap_sum_;
  std::vector<Cap> caps_;
  std::vector<Term> cap_multipliers_;
  std::vector<Nogood> nogoods_;
  Node blank_;
  std::optional<bool> began_at_root_;
  bool has_passed_ = false;  ///< Whether the node has been bounded along the link.
};

}  // namespace nasp::check
