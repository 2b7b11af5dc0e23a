#include "core/rules/rivals.hpp"

#include <map>
#include <utility>

#include "core/base/error.hpp"
#include "core/lp/hessian.hpp"
#include "core/rules/kinks.hpp"
#include "core/rules/switches.hpp"
#include "core/tree/node_solver.hpp"
#include "core/search/quadratic_search.hpp"

namespace nasp {
namespace {

/// Beyond this many cuts, a task drops them between two nodes.
constexpr std::size_t most_cuts = 150;

class JointSearch {
 public:
  JointSearch(const Lpcc& problem, std::span<const Rival> rivals, std::span<const double> cost, Aim aim,
              Context context, Search& search)
      : problem_(problem),
        rivals_(rivals),
        cost_(cost),
        aim_(aim),
        context_(context),
        search_(search),
        switches_(problem, rivals) {}

  void run(std::int64_t budget) {
    for (left_ = budget; left_ > 0 && !search_.open.empty(); --left_) {
      context_.check();
      Node node = std::move(search_.open.back());
      search_.open.pop_back();
      if (!promising(node.bound, search_.cutoff)) continue;
      ++search_.nodes;
      if (!switches_.propagate(node.encoding)) continue;
      // An LP takes as long as many nodes without one. It earns its turns by the nodes that it closes.
      if (const int pair = switches_.branching_pair(); pair >= 0 && ++credit_ < lp_price) {
        branch(problem_, pair, first_zero, std::move(node), search_);
        continue;
      }
      const std::size_t before = search_.open.size();
      const bool is_optional = switches_.branching_pair() >= 0;
      relax(std::move(node));
      if (is_optional) credit_ += search_.open.size() > before ? -lp_price : 4 * lp_price;
      if (!search_.solutions.empty() && (aim_ == Aim::any_point || search_.unbounded())) search_.open.clear();
    }
  }

 private:
  static constexpr std::int64_t lp_price = 200;

  void relax(Node node) {
    if (!solver_ || with_cuts_.relaxation.rows.size() > problem_.relaxation.rows.size() + most_cuts) {
      solver_.reset();
      with_cuts_ = problem_;
      solver_.emplace(with_cuts_, cost_, context_);
    }
    for (std::vector<double> last;;) {
      left_ -= 2;
      if (solver_->solve(node.encoding) == LpStatus::infeasible) return;
      node.bound = solver_->objective();
      if (!promising(node.bound, search_.cutoff)) return;
      const Relaxed relaxed = solver_->relaxed();
      if (const int violated = branching_pair(relaxed, node.encoding, {}); violated >= 0) {
        const int pair = switches_.branching_pair() >= 0 ? switches_.branching_pair() : violated;
        return branch(problem_, pair, nearer_side(relaxed, problem_.pairs[pair]), std::move(node), search_);
      }
      // A gain that its cut does not remove is the LP's rounding error, and the certificate judges it.
      if (!relaxed.unbounded && std::exchange(last, relaxed.answer.values) == relaxed.answer.values)
        return accept(relaxed, std::move(node.encoding), node.bound, search_);
      // Along a ray no rival may come to spend more, which any cut of it rules out.
      const std::vector<Constraint> cuts = cuts_at(relaxed.answer.values, /*all=*/false);
      if (cuts.empty() && (!relaxed.unbounded || !spends_more(relaxed.answer.ray)))
        return accept(relaxed, std::move(node.encoding), node.bound, search_);
      add(cuts.empty() ? cuts_at(relaxed.answer.values, /*all=*/true) : cuts);
    }
  }

  [[nodiscard]] bool spends_more(std::span<const double> ray) const {
    return std::any_of(rivals_.begin(), rivals_.end(),
                       [&](const Rival& rival) { return dot(rival.spending, ray).share() > tol::margin; });
  }

  /// For each rival who gains at the point, or for all.
  std::vector<Constraint> cuts_at(std::span<const double> point, bool all) {
    std::vector<Constraint> cuts;
    for (const Rival& rival : rivals_) {
      std::vector<Sum> sums(rival.cost.size());
      for (std::size_t j = 0; j < sums.size(); ++j) sums[j].add(rival.cost[j]);
      for (const auto& [own, other, coefficient] : rival.interactions)
        sums[own].add(coefficient * point[other]);
      std::vector<double> cost;
      cost.reserve(sums.size());
      for (const Sum& sum : sums) cost.push_back(sum.beyond(tol::data));
      const Sum spent = dot(sums, point.subspan(rival.first));
      const std::optional<std::vector<double>> response =
          respond(rival, cost, all ? infinity : spent.value - tol::accumulated * spent.size);
      if (!response) continue;
      Sum gain;
      for (std::size_t j = 0; j < cost.size(); ++j) {
        const double own = point[rival.first + j];
        const double move = Sum{own - (*response)[j], std::abs(own)}.beyond(tol::cancellation);
        if (move != 0)
          gain = {gain.value + cost[j] * move, gain.size + sums[j].size * (std::abs(own) + std::abs(move))};
      }
      // The LP could not hold a point off by less.
      if (all || gain.share() > tol::margin) cuts.push_back(cut_by(rival, *response));
    }
    return cuts;
  }

  /// The best response that costs less than the cutoff, if there is one.
  std::optional<std::vector<double>> respond(const Rival& rival, std::span<const double> cost,
                                             double cutoff) {
    constexpr std::int64_t endless = std::numeric_limits<std::int64_t>::max();
    Search search = start_search(rival.problem, cutoff);
    if (rival.quadratic.column < 0) {
      minimize(rival.problem, cost, Aim::best_response, endless, context_, search);
    } else {
      minimize(rival.problem, rival.quadratic, cost, Aim::best_response, endless, context_, search);
    }
    left_ -= search.nodes / 8;
    if (search.solutions.empty()) return std::nullopt;
    if (search.unbounded()) throw NumericalError("a player of a game with an equilibrium is unbounded");
    std::vector<double> point = std::move(search.solutions.back().point);
    point.resize(cost.size());
    if (rival.quadratic.column >= 0) point.back() = evaluate(rival.quadratic.products, point).value;
    return point;
  }

  static Constraint cut_by(const Rival& rival, std::span<const double> response) {
    Constraint cut{{}, dot(rival.cost, response).beyond(tol::accumulated)};
    std::map<int, Sum> sums;
    for (const auto& [column, coefficient] : rival.spending) sums[column].add(-coefficient);
    for (const auto& [own, other, coefficient] : rival.interactions)
      sums[other].add(coefficient * response[own]);
    for (const auto& [column, sum] : sums) {
      if (sum.beyond(tol::accumulated) != 0) cut.terms.push_back({column, sum.value});
    }
    return cut;
  }

  void add(const std::vector<Constraint>& cuts) {
    const Basis basis = solver_->lp().basis();
    solver_.reset();
    Polyhedron& lp = with_cuts_.relaxation;
    if (lp.rows.size() > problem_.relaxation.rows.size() + 20 * most_cuts)
      throw NumericalError("the cuts of a pure equilibrium do not end");
    for (const Constraint& cut : cuts) lp.add_row(cut.terms, cut.range());
    lp.scale_rows();
    solver_.emplace(with_cuts_, cost_, context_).lp().set_basis(basis);
    left_ -= 10;
  }

  const Lpcc& problem_;
  std::span<const Rival> rivals_;
  std::span<const double> cost_;
  Aim aim_;
  Context context_;
  Search& search_;
  Switches switches_;
  Lpcc with_cuts_;
  std::optional<NodeSolver> solver_;
  std::int64_t left_ = 0;  ///< Of the budget, in nodes without an LP.
  std::int64_t credit_ = 0;
};

}  // namespace

void minimize(const Lpcc& problem, std::span<const Rival> rivals, std::span<const double> cost, Aim aim,
              std::int64_t budget, Context context, Search& search) {
  JointSearch(problem, rivals, cost, aim, context, search).run(budget);
}

}  // namespace nasp
