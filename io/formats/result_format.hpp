#pragma once

#include "io/formats/instance.hpp"
#include "io/record.hpp"

namespace nasp {

/// The result object, on one line.
std::string write_result(const Record& record);

/// Reads what a result object claims about `game`, with the values in the order of the game's variables.
Result read_result(const Json& document, const Game& game);

/// The path of a total or an outcome in a result object that does not follow from its strategies.
std::optional<std::string> misstated_figure(const Json& document, const Instance& instance,
                                            const Result& result);

/// The scenario that a result object was solved under.
Scenario read_result_scenario(const Json& document);

}  // namespace nasp
