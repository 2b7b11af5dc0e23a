#include "core/rules/kinks.hpp"
#include "core/rules/pairs.hpp"
#include "core/rules/responses.hpp"
#include "core/rules/sweep.hpp"
#include "core/search/searches.hpp"

namespace nasp {

void search_curve(const Searched& block, std::span<const double> cost, Visit& visit) {
  Sweep sweep(block, cost);
  Responses responses(block);
  Kinks kinks(block.lpcc, find_planes(block.lpcc), visit.checker);
  Pairs pairs(block.lpcc, unsettled);
  const std::array<Rule*, 4> rules{&responses, &kinks, &pairs, &sweep};
  branch_and_bound(sweep, rules, Jumps::never, visit);
  // Only the segments of the curve need to travel.
  std::vector<bool> is_used(visit.search.segments.size());
  for (const Arc& arc : visit.search.curve) {
    if (arc.source >= 0) is_used[arc.source] = true;
  }
  for (std::size_t s = 0; s < is_used.size(); ++s) {
    if (!is_used[s]) visit.search.segments[s] = {};
  }
}

}  // namespace nasp
