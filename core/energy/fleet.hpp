#pragma once

#include <optional>

#include "core/base/random.hpp"
#include "core/energy/market.hpp"

// Countries of single power plants for one hour: quantities are in MW, and prices and costs in euros a MWh.

namespace nasp {

/// A country has from 80 to this many plants, unless their number is given.
inline constexpr int most_fleet_plants = 120;

/// A country without a name or links. Its untaxed plants meet its price cap without trade.
Country draw_fleet_country(std::optional<int> plants, TaxScheme scheme, Random& random);

/// The fee and the losses of a line between two such countries.
double draw_fleet_transport_cost(Random& random);

}  // namespace nasp
