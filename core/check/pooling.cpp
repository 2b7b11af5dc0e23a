#include "core/check/pooling.hpp"

#include <map>
#include <tuple>

#include "core/base/stop.hpp"

namespace nasp::check {
namespace {

bool rises_alike(const Quantity& a, const Quantity& b, TimeSeries Quantity::*bound) {
  const std::size_t hours = (a.*bound).values.size();
  if (hours != (b.*bound).values.size()) return false;
  Stop::note_work(hours);
  for (int hour = 0; hour < static_cast<int>(hours); ++hour) {
    const double rise = a.slope[0] * (a.*bound)[hour];
    if (!(std::abs(rise - b.slope[0] * (b.*bound)[hour]) <= tol::recomputed * std::abs(rise))) return false;
  }
  return true;
}

bool runs_alike(const Quantity& a, const Quantity& b) {
  return a.cost == b.cost && a.tonnes == b.tonnes && a.shares == b.shares &&
         a.contributions.front().coefficient == b.contributions.front().coefficient &&
         rises_alike(a, b, &Quantity::lower) && rises_alike(a, b, &Quantity::upper);
}

}  // namespace

Dispatch pooled(const Dispatch& dispatch) {
  Dispatch fewer = dispatch;
  std::vector<Quantity> all = std::exchange(fewer.quantities, {});
  // For each kind, the first generator of each pool and the pool's place.
  std::map<std::tuple<int, int, double, double>, std::vector<std::pair<const Quantity*, int>>> kinds;
  for (std::size_t k = 0; k < all.size(); ++k) {
    const Quantity& one = dispatch.quantities[k];
    if (one.role == Role::generator && !one.slope.varies()) {
      auto& pools = kinds[{one.contributions.front().balance, one.carrier, one.cost[0], one.tonnes[0]}];
      const auto found =
          std::ranges::find_if(pools, [&](const auto& pool) { return runs_alike(*pool.first, one); });
      if (found != pools.end()) {
        Quantity& pool = fewer.quantities[found->second];
        pool.slope = 1 / (1 / pool.slope[0] + 1 / one.slope[0]);
        add_scaled(pool.lower.values, 1, one.lower.values);
        add_scaled(pool.upper.values, 1, one.upper.values);
        continue;
      }
      pools.emplace_back(&one, length(fewer.quantities));
    }
    fewer.quantities.push_back(std::move(all[k]));
  }
  return fewer;
}

}  // namespace nasp::check
