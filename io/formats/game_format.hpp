#pragma once

#include "core/model/game.hpp"
#include "io/text/json.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Reads the general game format. An InputError names the key, the player and the term at fault.
Game read_game(const Json& document, Warnings& warnings);

/// The game in that format. Players' names are made identifiers; see identifier_names().
std::string write_game(const Game& game);

/// The players' names as distinct identifiers of ASCII letters, digits and underscores.
std::vector<std::string> identifier_names(const Game& game);

}  // namespace nasp
