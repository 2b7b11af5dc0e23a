#include "core/base/error.hpp"
#include "core/cells/equilibria.hpp"
#include "core/cells/small_moves.hpp"
#include "core/check/alone.hpp"
#include "core/search/optima.hpp"
#include "core/search/searches.hpp"

namespace nasp {

void search_cells(const Problem& problem, std::span<const double> cost, const Stop& stop, Visit& visit) {
  const Commons& commons = problem.commons;
  const auto deviate = [&](int leader, std::span<const double> values, double cutoff) {
    std::array rivals{SupportPoint{1, {}}};
    for (int v = 0; v < commons.starts.back(); ++v)
      rivals[0].values.push_back(without_noise(commons.whole.variables[v], values[v], tol::cancellation));
    Executor serial;
    Journal journal;
    try {
      const Optimum best = optima_of({"", {alone(commons, leader, rivals)}, {}}, std::array{cutoff},
                                     {serial, stop, [] {}}, journal, infinity)[0];
      return best.values.empty() ? best.values : after_deviation(commons, leader, values, best.values);
    } catch (const NumericalError&) {
      // Another leader may gain. If none does, the certificate judges the point.
      return std::vector<double>();
    }
  };
  const Leader criterion{0, sparse(cost), problem.curved_cost, {}};
  Site site(problem);
  Ranking ranking(site, criterion);
  SmallMoves small_moves(site);
  WholeValues whole_values(site);
  BestResponses best_responses(site, criterion, deviate);
  const std::array<Rule*, 5> rules{&site, &ranking, &small_moves, &whole_values, &best_responses};
  branch_and_bound(site, rules, Jumps::never, visit);
}

}  // namespace nasp
