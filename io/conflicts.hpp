#pragma once

#include <optional>
#include <string>

#include "core/base/stop.hpp"
#include "core/energy/market.hpp"

namespace nasp {

/// Why a player that has no strategy has none, with the few of its constraints and bounds that are at fault.
/// The effort is bounded. Nothing is returned if that, or the stop, ends the work too early. In a game with
/// commons, only a contradiction among all constraints and bounds is found.
std::optional<std::string> conflict_of(const Game& game, int player, const Stop& stop);

/// The same for a country of a market, in the terms of its file.
std::string conflict_of(const EnergyMarket& market, int index);

}  // namespace nasp
