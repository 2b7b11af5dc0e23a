#include <utility>

#include "core/rules/improving_moves.hpp"
#include "core/rules/integers.hpp"
#include "core/rules/interdiction.hpp"
#include "core/rules/kinks.hpp"
#include "core/rules/nogoods.hpp"
#include "core/rules/pairs.hpp"
#include "core/rules/pseudo_costs.hpp"
#include "core/rules/repair.hpp"
#include "core/rules/replies.hpp"
#include "core/rules/responses.hpp"
#include "core/rules/root_cuts.hpp"
#include "core/rules/solutions.hpp"
#include "core/search/searches.hpp"

namespace nasp {
namespace {

/// Reliefs are judged by the cost as it was written, with its products.
std::vector<Plane> planes_for(const Searched& searched, std::span<const double> cost) {
  const Quadratic& quadratic = searched.quadratic;
  if (quadratic.column < 0 || cost[quadratic.column] == 0) return find_planes(searched.lpcc, cost);
  std::vector<double> written(cost.begin(), cost.begin() + quadratic.column);
  written.resize(searched.lpcc.relaxation.columns.size());
  const Hessian hessian(quadratic.products, cost[quadratic.column], length(written));
  return find_planes(searched.lpcc, written, &hessian);
}

class LinearSearch {
 public:
  LinearSearch(const Searched& searched, std::span<const double> cost, Precision precision, Visit& visit)
      : problem_(searched.lpcc),
        cost_(check::linear_cost(searched, cost)),
        precision_(precision),
        visit_(visit),
        relaxation_(problem_, cost_, precision),
        nogoods_(problem_),
        responses_(searched),
        kinks_(problem_,
               visit.goal.aim == Aim::best_response ? planes_for(searched, cost) : std::vector<Plane>(),
               visit.checker),
        integers_(problem_),
        pairs_(problem_, usual_side(), problem_.integers),
        solutions_(problem_),
        pool_(problem_, visit.search),
        moves_(problem_),
        replies_(problem_, pool_, search_reply,
                 [this](std::vector<Limit> limits, Visit& at) { complete(std::move(limits), at); }) {}

  /// Most searches are too short to pay for more than the plain rules. One that is not starts again from its
  /// root, with the cutoff that it has reached. Each reply of an integer follower is a search itself, and
  /// pays for all.
  void run() {
    constexpr std::int64_t short_search = 100;  // In nodes.
    if (kinks_.prevail() || endless_integer(problem_) != nullptr || visit_.goal.aim == Aim::any_point)
      return run_plain();
    std::vector<Node>& open = visit_.search.open;
    const auto is_unsettled = [](std::uint8_t side) { return side == unsettled; };
    if (problem_.followers.empty() && open.size() == 1 && open[0].limits.empty() &&
        std::all_of(open[0].encoding.begin(), open[0].encoding.end(), is_unsettled)) {
      const std::int64_t first = std::min(short_search, visit_.budget);
      const std::int64_t rest = std::exchange(visit_.budget, first) - first;
      run_plain();
      if (open.empty() || rest == 0) return;
      visit_.budget = rest;
      // Without integers, limits come from the pieces of a response, which a new start would only repeat.
      if (!problem_.integers.empty() || open.front().limits.empty()) {
        if (visit_.checker != nullptr) visit_.checker->restart();
        open = start_search(problem_).open;
      }
    }
    if (problem_.integers.empty()) return run_thorough(problem_, relaxation_);
    const std::shared_ptr<const RootCuts> root = root_cuts(problem_, cost_, precision_);
    if (visit_.checker != nullptr) visit_.checker->add_cuts(root->rounds);
    NodeSolver with_cuts(root->problem, cost_, precision_);
    with_cuts.lp().set_basis(root->basis);
    with_cuts.lp().set_first_cut(length(problem_.relaxation.rows));
    run_thorough(root->problem, with_cuts);
  }

 private:
  /// Dropping the multiplier first gives the better cutoffs, and keeping it takes fewer pivots.
  [[nodiscard]] std::uint8_t usual_side() const {
    constexpr std::size_t small_tree = 24;  // In pairs.
    const bool drops =
        !kinks_.prevail() && problem_.pairs.size() > small_tree && visit_.goal.aim != Aim::any_point;
    return drops ? second_zero : first_zero;
  }

  /// A short dive; see Replies::Completion. A pair that the followers' optimality leaves open has a slack
  /// that can stay, so its multiplier goes first.
  void complete(std::vector<Limit> limits, Visit& at) {
    if (!completer_) completer_.emplace(problem_, cost_, precision_);
    Search dive = start_search(problem_, at.search.cutoff);
    dive.open.front().limits = std::move(limits);
    const Goal goal{Aim::any_point, 2 * std::ssize(problem_.pairs) + 1};
    Visit visit(dive, goal);
    Pairs pairs(problem_, second_zero, problem_.integers);
    branch_and_bound(*completer_, std::array<Rule*, 3>{&integers_, &pairs, &solutions_}, Jumps::never, visit);
    at.budget -= dive.nodes;
    if (!dive.solutions.empty()) keep(std::move(dive.solutions.back()), dive.cutoff, at.search);
  }

  void run_plain() {
    const std::array<Rule*, 8> rules{&nogoods_, &responses_, &kinks_, &moves_,
                                     &replies_, &integers_,  &pairs_, &solutions_};
    branch_and_bound(relaxation_, rules, jumps_for(problem_, kinks_.prevail()), visit_);
  }

  void run_thorough(const Lpcc& problem, NodeSolver& solver) {
    // Pseudo-costs end with their task, which is therefore longer.
    constexpr std::int64_t stretch = 4;
    visit_.budget = stretch * std::min(visit_.budget, Goal().budget / stretch);
    Fixing fixing(problem, cost_, solver);
    Repair repair(problem_, cost_, relaxation_);
    PseudoCosts pseudo_costs(problem, solver, pairs_, fixing);
    UncutSolutions uncut(problem_, relaxation_);
    Interdiction interdiction(problem_, pool_, solver, search_reply);
    const std::array<Rule*, 13> rules{&nogoods_,     &responses_, &kinks_,    &fixing,       &repair,
                                      &interdiction, &moves_,     &replies_,  &pseudo_costs, &integers_,
                                      &pairs_,       &uncut,      &solutions_};
    // Pairs get their solutions from repairs, and their nogoods serve best near where they were learned.
    branch_and_bound(solver, rules, problem.integers.empty() ? Jumps::never : Jumps::fading, visit_);
  }

  const Lpcc& problem_;
  std::vector<double> cost_;
  Precision precision_;
  Visit& visit_;
  NodeSolver relaxation_;
  Nogoods nogoods_;
  Responses responses_;
  Kinks kinks_;
  Integers integers_;
  Pairs pairs_;
  Solutions solutions_;
  ReplyPool pool_;
  ImprovingMoves moves_;
  Replies replies_;
  std::optional<NodeSolver> completer_;
};

}  // namespace

void search_linear(const Searched& searched, std::span<const double> cost, Precision precision,
                   Visit& visit) {
  LinearSearch(searched, cost, precision, visit).run();
}

void search_reply(const Searched& program, std::span<const double> cost, Search& search,
                  std::int64_t budget) {
  const auto run = [&](Search& one, const Goal& goal) {
    Visit visit(one, goal);
    search_linear(program, cost, Precision::normal, visit);
  };
  if (search.nodes == 0) {
    Search dive = search;
    run(dive, {Aim::any_point, 2 * std::ssize(program.lpcc.integers) + 1});
    if (!dive.solutions.empty()) keep(std::move(dive.solutions.back()), dive.cutoff, search);
    if (search.unbounded()) search.open.clear();
  }
  run(search, {Aim::least_cost, budget});
}

}  // namespace nasp
