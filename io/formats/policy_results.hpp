#pragma once

#include "core/equilibrium/result.hpp"
#include "core/model/game.hpp"
#include "io/text/field.hpp"
#include "io/text/json_writer.hpp"

// The keys that only the result of a policy game has.

namespace nasp {

/// Those of the result object, and those of one of its players.
void write_policy_keys(const Result& result, JsonWriter& out);
void write_policy_keys(const PolicyResult& policy, std::size_t player, JsonWriter& out);

/// It is empty if the result object has none of them. Throws InputError if it has only some.
PolicyResult read_policy_keys(const Field& root, const Game& game);

}  // namespace nasp
