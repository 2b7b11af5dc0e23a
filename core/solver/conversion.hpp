#pragma once

#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"

namespace nasp {

/// Replaces each of the result's values and prices by convert(its symbol, itself).
template <class Convert>
void convert_values(Result& result, const Convert& convert) {
  for (int i = 0; i < length(result.players); ++i) {
    const auto apply = [&](std::vector<double>& values) {
      for (int v = 0; v < length(values); ++v) values[v] = convert(Symbol{i, v}, values[v]);
    };
    apply(result.players[i].mean);
    for (SupportPoint& point : result.players[i].support) apply(point.values);
  }
  for (int m = 0; m < length(result.prices); ++m)
    result.prices[m].value = convert(Symbol::price(m), result.prices[m].value);
}

}  // namespace nasp
