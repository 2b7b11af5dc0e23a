#pragma once

#include "core/model/dispatch.hpp"

namespace nasp {

/// The market of some hours that clear together, as the walk and the interior-point method see it.
///
/// Each balance of each hour is a node with a price, and each quantity is its weight times its margin at
/// those prices, cut off at its bounds. A quantity with little or no slope would have a weight that magnifies
/// the prices' rounding error. It borrows a smaller one, and gets a node of its own, whose price takes the
/// borrowed slope back. The nodes are numbered in the order in which they are eliminated.
class Span {
 public:
  /// What both kinds of quantities have. The leader's payoff is share * (revenue - slope * x^2 / 2) - charge
  /// * x.
  struct Offer {
    double cost = 0;
    double slope = 0;
    double weight = 0;  ///< The inverse of that, or the borrowed one.
    double lower = 0;
    double upper = 0;
    Interval margins = {};  ///< At which it reaches those bounds. A fixed one never leaves the lower.
    double push = 0;        ///< What a unit of the leader's instrument adds to the cost.
    double share = 0;
    double charge = 0;
    double size = 1;  ///< Of its unit, in those of the quantity.
    const Quantity* quantity = nullptr;
    int hour = 0;   ///< Within the span.
    int place = 0;  ///< Among the quantities of one hour after another.
  };
  /// A quantity with several contributions or a node, whose terms are in rising order. Its own node, if any,
  /// is last.
  struct Branch : Offer {
    std::span<Term> terms;
    bool has_node = false;
  };
  struct Node {
    /// Quantities that contribute here alone, counted in what they contribute. The pushed ones come first.
    std::span<Offer> units;
    int pushed = 0;
    int hour = 0;
    int balance = -1;  ///< Or none, if it is the node of a branch.
    bool is_bus = false;
    bool is_governed = false;  ///< By the leader.
    double need = 0;
    double weight = 0;  ///< Of the node of a branch: the branch's amount over its price.
  };

  /// The payoffs and pushes are those of `leader`, unless that is -1. The dispatch must outlive this.
  Span(const Dispatch& market, int leader);
  Span(const Span&) = delete;
  Span& operator=(const Span&) = delete;
  ~Span() = default;

  /// Sets all instruments, and the hour at which the span starts.
  void load(std::span<const double> values, int first_hour);
  /// Changes only what differs from hour to hour.
  void move_to(int first_hour);

  /// What the costs and prices of one of its hours are multiplied by. It is 1 in the first.
  [[nodiscard]] double scale(int hour) const {
    return hour == 0 ? 1 : dispatch.weights[first_hour_ + hour] / weight();
  }
  /// What its payoffs are to be multiplied by.
  [[nodiscard]] double weight() const { return dispatch.weights[first_hour_]; }

  const Dispatch& dispatch;
  int hours = 1;
  double borrowed_weight = 1;
  bool pushes_branches = false;
  std::vector<Node> nodes;
  std::vector<Offer> units;
  std::vector<Branch> branches;

 private:
  [[nodiscard]] bool is_level(const Quantity& quantity) const;
  [[nodiscard]] bool is_unit(const Quantity& quantity) const;
  void add_branch(int place, std::span<const int> places, int own_node);
  void load_offer(Offer& offer, bool borrows) const;
  void load_branch(Branch& branch);

  int leader_;
  int first_hour_ = 0;
  std::vector<double> values_;
  std::vector<Term> terms_;
  std::vector<const TimeSeries*> coefficients_;  ///< Of those terms.
  std::vector<int> varying_units_;
  std::vector<int> varying_branches_;
};

}  // namespace nasp
