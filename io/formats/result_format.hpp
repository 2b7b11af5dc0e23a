#pragma once

#include "io/record.hpp"
#include "io/text/json.hpp"

namespace nasp {

/// The result object, on one line.
std::string write_result(const Record& record);

/// Reads what a result object claims about `game`, with the values in the order of the game's variables.
Result read_result(const Json& document, const Game& game);

/// The scenario that a result object was solved under.
Scenario read_result_scenario(const Json& document);

}  // namespace nasp
