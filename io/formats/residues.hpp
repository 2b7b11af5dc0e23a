#pragma once

#include <cstdint>

#include "core/model/game.hpp"
#include "io/text/text_file.hpp"

// What the readers do about rounding residues; see core/prepare/residues.hpp.

namespace nasp {

enum class Residues : std::uint8_t { cleared, kept };

/// Takes the game's residues as 0, and names them.
void clear_residues(Game& game, Warnings& warnings);

/// Whether the lower bound is above the upper one, and only residues keep them from 0.
bool cross_by_residues(Interval bounds);

/// Only the first few get a warning.
void warn_of_residue(const std::string& place, double value, Warnings& warnings);

bool is_residue_warning(const std::string& warning);

}  // namespace nasp
