#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// Of all prices at which the mixture's strategies are an equilibrium, those with the least cost . prices.
/// The mixture's own prices must be among them. Throws InputError if there is no least.
///
/// Each strategy that a player could turn to is a linear constraint on the prices. They are added as best
/// responses find them.
std::vector<double> best_prices(Run& run, const Mixture& mixture, std::span<const double> cost);

}  // namespace nasp
