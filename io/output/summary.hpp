#pragma once

#include "io/output/responses.hpp"
#include "io/output/text_table.hpp"
#include "io/record.hpp"

namespace nasp {

/// A result for people to read: in market terms for an energy market, and otherwise by variables.
std::string summary_of(const Record& record);

/// Such as "mixed equilibrium" or "no equilibrium: ...".
std::string verdict_of(const Result& result);

/// What a result's epsilon means, as in "approximate: no leader ...".
std::string epsilon_text(const Result& result);

/// Of all players together. A game with commons has none.
std::int64_t polyhedra_in(const Result& result);

/// The path, and the scenario's settings if there are any.
std::string title_of(const Record& record);

/// A player's strategy: a row for each variable, a column for each support point, and one for the mean if it
/// mixes. A country's variables go by the names of its producers and partners; imports of 0 are left out.
Cells strategy_table(const Record& record, std::size_t player);

Cells definition_table(const PlayerResult& player);

/// A common follower's values or, if it has several responses, their means and ranges.
Cells follower_table(const Result& result, const RespondingFollower& follower);

/// As in "responds to 4 combinations of the leaders' strategies".
std::string responding_text(const Result& result);

Cells producer_table(const CountryOutcome& country);

Cells range_table(const Record& record);

/// As in "quantities are in MWh, money is in EUR, and prices are in EUR/MWh"; empty without labels.
std::string units_of(const Record& record);

}  // namespace nasp
