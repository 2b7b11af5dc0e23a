#pragma once

#include "core/restricted/run.hpp"

namespace nasp {

/// One round of the sampled generation method, the paper's baseline. At fixed prices it solves the game over
/// sampled pure strategies and adds deviations; then it raises the prices of markets that are short, and
/// lowers the others.
///
/// It proves nothing: without an equilibrium it throws Stopped after a fixed number of rounds, or InputError
/// if a player has no strategy to sample.
std::optional<Finding> sample(Run& run, Approximation& samples);

}  // namespace nasp
