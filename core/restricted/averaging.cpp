#include "core/restricted/averaging.hpp"

#include "core/rules/solutions.hpp"

namespace nasp {
namespace {

/// The strategy nearest to a point of a block's hull, in the polyhedron whose pairs that breaks least.
/// Nothing is returned if it is not near.
std::optional<std::vector<double>> strategy_near(const Searched& block, std::span<const double> mean,
                                                 Precision precision) {
  Lpcc problem = block.lpcc;
  Polyhedron& lp = problem.relaxation;
  std::vector<double> cost(lp.columns.size());
  for (int j = 0; j < length(mean); ++j) {
    if (j == block.quadratic.column) continue;
    const Interval miss = j == block.link ? exactly(0) : nonnegative;
    lp.add_row(std::array<Term, 3>{{{j, 1}, {lp.add_column(miss), 1}, {lp.add_column(miss), -1}}},
               exactly(mean[j]));
    cost.insert(cost.end(), 2, 1);
  }
  const std::vector<double> distance = cost;
  NodeSolver solver(problem, distance, precision);
  const Encoding open(problem.pairs.size(), unsettled);
  if (solver.solve(open) != LpStatus::optimal) return std::nullopt;
  // Of the multipliers that fit the mean, those with the least products.
  for (const Pair& pair : problem.pairs) {
    if (!pair.is_binary()) cost[pair.second.index] = tol::nudge * solver.value(pair.first) / typical_size;
  }
  solver.lp().set_cost(cost);
  if (solver.solve(open) != LpStatus::optimal) return std::nullopt;
  const Encoding polyhedron = polyhedron_of({problem, solver.lp().answer()}, open);
  solver.lp().set_cost(distance);
  if (solver.solve(polyhedron) != LpStatus::optimal || solver.objective() > tol::least_size * typical_size)
    return std::nullopt;
  return solver.lp().values();
}

void average(const KktSystem& system, const check::Blocks& blocks, std::span<Share> shares,
             Precision precision) {
  for (const check::Part& part : blocks.parts()) {
    double weight = 0;
    std::vector<double> mean(part.primal);
    for (const Share& share : shares) {
      weight += share.weight;
      for (int j = 0; j < part.primal; ++j) mean[j] += share.amount[part.columns[j]];
    }
    for (double& value : mean) value /= weight;
    const auto point = strategy_near(part.problem, mean, precision);
    for (Share& share : point ? shares : std::span<Share>()) {
      for (int j = 0; j < part.primal; ++j) share.amount[part.columns[j]] = share.weight * (*point)[j];
    }
  }
  const Polyhedron& lp = system.problem.relaxation;
  for (auto& [weight, amount, polyhedron] : shares) {
    for (const auto& [row, total] : blocks.split().spans) {
      if (total.index >= 0)
        amount[total.index] +=
            (weight * lp.rows[row].lower - dot(lp.row(row), amount).value) / total.coefficient;
    }
    if (!system.products.empty()) amount.back() = evaluate(system.products, amount).value / weight;
  }
}

}  // namespace

Mixture averaged(const Run& run, Mixture mixture) {
  for (int i = 0; i < run.players(); ++i) {
    const Decomposition* split = run.oracle.decomposition(i);
    const int link = split == nullptr ? -1 : split->blocks.split().link;
    const auto link_of = [&](const Share& share) { return link < 0 ? 0 : share.amount[link] / share.weight; };
    for (std::span<Share> rest = mixture.shares[i]; split != nullptr && !rest.empty();) {
      const auto end = std::ranges::find_if(rest, [&](const Share& share) {
        return share.weight == 0 ||
               !(std::abs(link_of(share) - link_of(rest.front())) <= sliver_at(link_of(share)));
      });
      const auto count = static_cast<std::size_t>(std::max<std::ptrdiff_t>(1, end - rest.begin()));
      if (count > 1)
        average(run.oracle.systems()[i], split->blocks, rest.first(count), run.oracle.precision());
      rest = rest.subspan(count);
    }
  }
  return mixture;
}

}  // namespace nasp
