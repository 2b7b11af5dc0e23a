#pragma once

#include "core/equilibrium/solve.hpp"
#include "io/formats/instance.hpp"
#include "io/record.hpp"

// How far the taxes and prices of an instance differ between its equilibria.

namespace nasp {

/// Throws InputError if these options cannot search all equilibria of the game.
void require_ranges_apply(const Game& game, const SolveOptions& options);

/// Adds the ranges to a record that has an equilibrium, in what is left of the time limit. One that cannot be
/// established is left out with a warning. An interruption becomes the record's status. The environment's
/// state stays that of the equilibrium, so a resumed run begins the ranges anew.
void add_ranges(const Instance& instance, SolveOptions options, Environment environment, Record& record);

}  // namespace nasp
