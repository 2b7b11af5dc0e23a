#include "core/search/quadratic_search.hpp"

#include <utility>

#include "core/base/error.hpp"
#include "core/lp/simplex.hpp"
#include "core/rules/faces.hpp"
#include "core/rules/nogoods.hpp"
#include "core/rules/kinks.hpp"
#include "core/rules/quadratic_cost.hpp"
#include "core/rules/pairs.hpp"

namespace nasp {
namespace {

/// How often the ranges of a node are split before it branches on faces. Those are few in a small problem.
/// With one square, splitting all but always ends first.
std::size_t most_splits(const Quadratic& quadratic) {
  return quadratic.concave.size() == 1 ? 60 : 5 * std::max(0, quadratic.column - 11);
}

class QuadraticSearch {
 public:
  QuadraticSearch(const Lpcc& problem, const Quadratic& quadratic, std::span<const double> cost, bool lists,
                  Context context, Search& search)
      : problem_(problem),
        lp_(problem.relaxation),
        squares_(quadratic.concave),
        most_limits_(squares_.size() + most_splits(quadratic)),
        lists_(lists),
        context_(context),
        search_(search),
        cost_(lp_, quadratic, cost, context) {
    const Hessian hessian = cost_.written_hessian();
    planes_ = lists ? find_planes(problem) : find_planes(problem, cost_.written_linear(), &hessian);
  }

  void run(std::int64_t budget) {
    const bool jumps = !squares_.empty() || is_planar(problem_, planes_);
    for (bool diving = true; budget > 0 && !search_.open.empty(); --budget) {
      if (!std::exchange(diving, false) && jumps) put_best_last(search_.open);
      Node node = std::move(search_.open.back());
      search_.open.pop_back();
      if (!promising(node.bound, search_.cutoff) || !nogoods_.propagate(node.encoding)) continue;
      ++search_.nodes;
      const std::size_t before = search_.open.size();
      if (confine(node)) visit(std::move(node));
      diving = search_.open.size() > before;
      if (search_.unbounded()) search_.open.clear();
    }
  }

 private:
  /// Sets the bounds of the node, and what is known of the cost there. False if it has no point.
  bool confine(Node& node) {
    propagate(problem_, planes_, node.encoding, consequences_);
    if (!restrict_bounds(problem_, node.encoding, bounds_) || !narrow(consequences_.bounds, bounds_) ||
        !restrict_to_face(lp_, node.faces, bounds_))
      return false;
    const Bounds of_face = bounds_;
    if (!narrow(node.limits, bounds_) || !find_ranges(node)) return false;
    has_secants_ = std::all_of(squares_.begin(), squares_.end(), [&](const Term& square) {
      return std::isfinite(bounds_.columns[square.index].upper - bounds_.columns[square.index].lower);
    });
    may_split_ = !squares_.empty() && has_secants_ && node.faces.empty() && node.limits.size() < most_limits_;
    concave_move_.reset();
    if (!squares_.empty() && !may_split_)
      concave_move_ = concave_move(cost_.hessian(), cost_.free_directions(of_face));
    is_convex_ = !may_split_ && !concave_move_;
    return true;
  }

  /// Gives the concave columns the finite bounds that the node implies. False if it has no point.
  bool find_ranges(Node& node) {
    for (const Term& square : squares_) {
      Interval range = bounds_.columns[square.index];
      for (const double sign : {1.0, -1.0}) {
        double& end = sign > 0 ? range.lower : range.upper;
        if (std::isfinite(end)) continue;
        std::vector<double> cost(lp_.columns.size());
        cost[square.index] = sign;
        if (!ranger_) ranger_.emplace(lp_, cost, context_);
        ranger_->set_cost(cost);
        ranger_->set_bounds(bounds_);
        const LpStatus status = ranger_->solve();
        if (status == LpStatus::infeasible) return false;
        if (status == LpStatus::optimal) end = ranger_->values()[square.index];
      }
      if (range == bounds_.columns[square.index]) continue;
      range.upper = std::max(range.lower, range.upper);
      node.limits.push_back({square.index, bounds_.columns[square.index] = range});
    }
    return true;
  }

  void visit(Node node) {
    const bool descends = is_convex_ || !has_secants_;
    const std::optional<Estimate> found = descends ? cost_.descend(bounds_) : cost_.under_secants(bounds_);
    if (!found) return branch_blindly(std::move(node));
    if (found->status == LpStatus::infeasible) return learn(node, *found);
    const std::vector<double>& point = found->answer.values;
    const double resolution = cost_.resolution(point, bounds_, search_.cutoff);
    if (is_convex_ || has_secants_) node.bound = std::max(node.bound, with_ties(found->bound, resolution));
    if (!promising(node.bound, search_.cutoff)) return learn(node, *found);

    const Relaxed relaxed{problem_, found->answer, found->status == LpStatus::unbounded};
    const auto [square, shortfall] = loosest_square(point);
    if (const int pair = branching_pair(relaxed, node.encoding, consequences_.balance); pair >= 0) {
      // No narrower range would get rid of a point that beats the cutoff.
      if (shortfall <= resolution ||
          promising(with_ties(found->bound + shortfall, resolution), search_.cutoff))
        return branch(problem_, pair, first_zero, std::move(node), search_);
      return narrow_down(std::move(node), square, point, resolution, infinity);
    }
    const double reached = offer(relaxed, node.encoding);
    if (relaxed.unbounded || search_.unbounded()) return;
    if (is_convex_ || (may_split_ && shortfall <= resolution)) return close(std::move(node), *found, *found);
    if (!promising(node.bound, search_.cutoff)) return;
    if (!may_split_) return branch_on_faces(std::move(node), relaxed);
    narrow_down(std::move(node), square, point, resolution, reached);
  }

  /// A tie with the cutoff ends a node, unless the search lists ties.
  [[nodiscard]] double with_ties(double bound, double resolution) const {
    return lists_ ? bound - resolution : bound + resolution;
  }

  /// Splits the range of a column, unless tangents end the node. `reached` is the cost of some strategy.
  void narrow_down(Node node, int column, std::span<const double> point, double resolution, double reached) {
    std::array<Estimate, 2> ends;
    if (const auto bound = squares_.size() == 1 ? cost_.between_tangents(bounds_, ends) : std::nullopt) {
      node.bound = std::max(node.bound, with_ties(*bound, resolution));
      if (!promising(node.bound, search_.cutoff)) return;
      if (*bound + resolution >= reached) return close(std::move(node), ends[0], ends[1]);
    }
    split(node, column, point);
  }

  /// The column whose secant falls shortest at the point, and what all fall short by. 0 unless it may be
  /// split.
  [[nodiscard]] std::pair<int, double> loosest_square(std::span<const double> point) const {
    std::pair<int, double> loosest{-1, 0};
    double largest = -infinity;
    for (const Term& square : may_split_ ? squares_ : std::span<const Term>()) {
      const double shortfall = cost_.shortfall(square, bounds_, point);
      loosest = {shortfall > largest ? square.index : loosest.first, loosest.second + shortfall};
      largest = std::max(largest, shortfall);
    }
    return loosest;
  }

  /// Takes a complementary point down to a stationary one of its polyhedron, and returns the cost there.
  double offer(const Relaxed& relaxed, const Encoding& encoding) {
    const double cost = relaxed.unbounded ? -infinity : cost_.at(relaxed.answer.values);
    if (!promising(cost, search_.cutoff)) return cost;
    const Encoding polyhedron = polyhedron_of(relaxed, encoding);
    Bounds whole;
    const bool goes_on = !is_convex_ && !relaxed.unbounded && restrict_bounds(problem_, polyhedron, whole);
    const std::optional<Estimate> lower = goes_on ? cost_.descend(whole) : std::nullopt;
    const bool is_lower =
        lower && lower->bound <= cost + cost_.resolution(relaxed.answer.values, bounds_, cost);
    const Relaxed best =
        is_lower ? Relaxed{problem_, lower->answer, lower->status == LpStatus::unbounded} : relaxed;
    const double least = best.unbounded ? -infinity : cost_.at(best.answer.values);
    if (lists_ && best.unbounded) throw NumericalError("a player is unbounded at the equilibrium prices");
    if (!lists_ && least < search_.cutoff) accept(best, polyhedron, least, search_);
    return least;
  }

  /// Ends a node whose least cost is known. A listing goes on to the face that its optimal points lie on,
  /// which the two proofs lean on.
  void close(Node node, const Estimate& one, const Estimate& other) {
    if (!lists_) return;
    constexpr double clear_slope = 1e-4;
    hold_shared_bounds(lp_, bounds_, one.answer.slopes, other.answer.slopes, clear_slope, node.faces);
    if (!is_convex_) return search_.open.push_back(std::move(node));
    for (int k = 0; k < length(node.encoding); ++k) {
      const auto is_held = [&](Slack slack) {
        return node.faces[2 * place_of(slack) + (slack.to_upper ? 1 : 0)] == face::held;
      };
      const auto [first, second, follows] = problem_.pairs[k];
      if (node.encoding[k] == unsettled && (is_held(first) || is_held(second)))
        settle(problem_, k, is_held(first) ? first_zero : second_zero, node.encoding);
    }
    if (std::count(node.encoding.begin(), node.encoding.end(), unsettled) > 0)
      return branch_blindly(std::move(node));
    std::replace(node.faces.begin(), node.faces.end(), face::slack, unsettled);
    search_.leaves.push_back({std::move(node.encoding), std::move(node.faces)});
  }

  void split(const Node& node, int column, std::span<const double> point) {
    const auto [lower, upper] = bounds_.columns[column];
    const double margin = 0.1 * (upper - lower);
    const double cut = std::clamp(point[column], lower + margin, upper - margin);
    for (const bool is_near : {false, true}) {
      search_.open.push_back(node);
      const bool below = is_near == (point[column] <= cut);
      search_.open.back().limits.push_back({column, below ? at_most(cut) : at_least(cut)});
    }
  }

  void branch_on_faces(Node node, const Relaxed& relaxed) {
    const std::vector<double>& move = concave_move_.value();
    for (int k = 0; k < length(node.encoding); ++k) {
      const auto [first, second, follows] = problem_.pairs[k];
      if (node.encoding[k] == unsettled && (move[place_of(first)] != 0 || move[place_of(second)] != 0))
        return branch(problem_, k, first_zero, std::move(node), search_);
    }
    std::vector<int> entries;
    for (const double sign : {1.0, -1.0}) {
      const std::vector<int> blockers = bounds_in_the_way(lp_, move, sign);
      entries.insert(entries.end(), blockers.begin(), blockers.end());
      if (!blockers.empty()) continue;
      if (lists_) throw NumericalError("a player is unbounded at the equilibrium prices");
      Answer endless = relaxed.answer;
      endless.ray.assign(lp_.columns.size(), 0);
      add_scaled(endless.ray, sign, move);
      return accept({problem_, endless, true}, polyhedron_of(relaxed, node.encoding), -infinity, search_);
    }
    node.faces.resize(2 * move.size());
    for (const int entry : entries) {
      if (node.faces[entry] != unsettled) continue;
      search_.open.push_back(node);
      search_.open.back().faces[entry] = face::held;
      node.faces[entry] = face::slack;
    }
  }

  void branch_blindly(Node node) {
    const auto pair =
        std::find(node.encoding.begin(), node.encoding.end(), unsettled) - node.encoding.begin();
    if (pair == length(node.encoding))
      throw NumericalError("a quadratic program has no answer that passes its check");
    branch(problem_, static_cast<int>(pair), first_zero, std::move(node), search_);
  }

  /// A proof holds beyond its node only if that has no other bounds than its pairs give it.
  void learn(const Node& node, const Estimate& closed) {
    if (squares_.empty() && node.faces.empty() && !search_.open.empty() &&
        !promising(closed.bound, search_.cutoff))
      nogoods_.learn(problem_, node.encoding, closed.answer.slopes, consequences_.reasons);
  }

  [[nodiscard]] int place_of(Slack slack) const {
    return slack.index + (slack.is_row ? length(lp_.columns) : 0);
  }

  const Lpcc& problem_;
  const Polyhedron& lp_;
  std::span<const Term> squares_;
  std::size_t most_limits_;
  bool lists_;
  Context context_;
  Search& search_;
  QuadraticCost cost_;
  std::optional<Simplex> ranger_;
  std::vector<Plane> planes_;
  Nogoods nogoods_;

  // Of the node that is being visited:
  Consequences consequences_;
  Bounds bounds_;
  bool has_secants_ = false;
  bool may_split_ = false;
  bool is_convex_ = false;
  std::optional<std::vector<double>> concave_move_;
};

}  // namespace

void minimize(const Lpcc& problem, const Quadratic& quadratic, std::span<const double> cost, Aim aim,
              std::int64_t budget, Context context, Search& search) {
  QuadraticSearch(problem, quadratic, cost, aim == Aim::all_polyhedra, context, search).run(budget);
}

}  // namespace nasp
