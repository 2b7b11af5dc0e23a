#pragma once

#include <optional>

#include "core/energy/market.hpp"

namespace nasp {

enum class Preset : std::uint8_t {
  paper,     ///< The paper's parameter table, with 3 countries of 3 producers.
  a,         ///< Like its set A: 3 to 5 countries with 1 to 3 small producers.
  b,         ///< Like its set B: 7 countries with 1 to 3 producers.
  insights,  ///< Like its Insights set: 2 countries with a green, a middling and a dirty producer, and carbon
             ///< taxes.
  fleet,     ///< 4 countries of about 100 single plants, in MW and euros a MWh.
};

/// A country of a fleet has from 80 to this many plants, unless their number is given.
inline constexpr int most_fleet_plants = 120;

/// What is left out comes from the preset.
struct MarketShape {
  Preset preset = Preset::paper;
  std::optional<int> countries;
  std::optional<int> producers;
  std::optional<int> links;  ///< Two-way links a country, on average; by default to all others.
};

/// The same market for the same seed, on every platform.
EnergyMarket generate_market(const MarketShape& shape, std::uint64_t seed);

}  // namespace nasp
