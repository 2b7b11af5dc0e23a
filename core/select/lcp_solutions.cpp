#include "core/hull/settled.hpp"
#include "core/restricted/restricted.hpp"
#include "core/select/refinement.hpp"
#include "core/select/turns.hpp"

namespace nasp {
namespace {

class LcpSolutions : public EquilibriumSet {
 public:
  LcpSolutions(Run& run, const Mixture& first) : run_(run), first_(first) {}

  Mixture best(const Criterion& criterion) override {
    const std::vector<Block> blocks = generated_blocks(run_, hulls(), &criterion, /*grouped=*/false);
    return search(blocks, 0, &criterion).value_or(first_);
  }

  std::optional<Mixture> with_weight(double least, const Criterion* criterion) override {
    if (criterion == nullptr) {
      if (auto found = respond_in_turn(run_, first_)) return found;
      if (auto found = run_.tries(Method::cbc) ? solve_by_mip(run_, run_.game, hulls(), least) : std::nullopt)
        return found;
    }
    const std::vector<Block> blocks = generated_blocks(run_, hulls(), criterion, /*grouped=*/true);
    return search(blocks, least, criterion);
  }

 private:
  const std::vector<Piece>& hulls() {
    note(Method::lcp_solutions, run_.state.methods);
    if (run_.plan.loop == Method::full) return run_.state.approximation.pieces;
    std::vector<std::int64_t> counts;
    if (hulls_.empty()) hulls_ = complete_hulls(run_, counts);
    return hulls_;
  }

  /// Without a least weight, only equilibria that beat the first are looked for.
  std::optional<Mixture> search(const std::vector<Block>& blocks, double least, const Criterion* ranking) {
    const Settled settled(blocks, run_.players());
    const Game contested = settled.cleared(run_.game);
    GameLcp lcp(contested, blocks, least);
    lcp.bound_costs();
    if (ranking == nullptr) return solve_by_branching(run_, lcp);
    Criterion criterion = *ranking;
    for (int i = 0; i < run_.players(); ++i) settled.clear(i, criterion.function.means[i]);
    // The criterion has pruned the blocks, so the first equilibrium may be worse in what they all agree on.
    Sum known = rank_of(contested, criterion, first_.profile);
    for (int i = 0; i < run_.players(); ++i) {
      std::vector<double> cost = ranking->function.means[i];
      if (ranking->welfare) add_scaled(cost, 1, run_.game.players[i].cost);
      known.add(settled.surcharge(i, cost, first_.profile.means[i]));
    }
    // A gain within rounding error would only trade the first equilibrium for a blurred copy.
    const double cutoff = least == 0 ? known.value - tol::cancellation * known.size : infinity;
    const auto watch = watch_selection(run_, least, least == 0 ? &first_ : nullptr,
                                       [&](std::span<const double> point) { return lcp.mixture(point); });
    const Search search =
        run_.oracle.search(make_problem(lcp.problem()), lcp.cost(criterion), /*any=*/false, cutoff, watch);
    if (search.solutions.empty()) return std::nullopt;
    if (search.unbounded()) refuse_unbounded_criterion();
    return lcp.mixture(search.solutions.back().point);
  }

  Run& run_;
  const Mixture& first_;
  std::vector<Piece> hulls_;
};

}  // namespace

std::unique_ptr<EquilibriumSet> lcp_solutions(Run& run, const Mixture& first) {
  return std::make_unique<LcpSolutions>(run, first);
}

}  // namespace nasp
