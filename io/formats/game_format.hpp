#pragma once

#include "core/model/game.hpp"
#include "io/text/json.hpp"
#include "io/text/text_file.hpp"

namespace nasp {

/// Reads the general game format. An InputError names the key, the player and the term at fault.
Game read_game(const Json& document, Warnings& warnings);

/// Whether the document is a game in which some player has the key 'definitions'.
bool has_definitions(const Json& document);

/// Only the players' variables and definitions, of a document that read_game() takes.
Game read_definitions(const Json& document);

/// For write_game() alone, of a document that read_game() takes: the game without its definitions written
/// out. In their place stand variables of their names, which no leader or follower chooses.
Game read_abbreviated(const Json& document);

/// The game in that format. Players' names are made identifiers; see identifier_names().
std::string write_game(const Game& game);

/// The players' names as distinct identifiers of ASCII letters, digits and underscores.
std::vector<std::string> identifier_names(const Game& game);

}  // namespace nasp
