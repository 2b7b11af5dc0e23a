#pragma once

#include <cstddef>
#include <cstdint>

/// Bounds on inputs, far above real use. They keep a wrong or hostile file within 1 GB and a few seconds.
namespace nasp::limits {

inline constexpr std::size_t file_bytes = 64'000'000;
inline constexpr std::size_t json_values = 5'000'000;
inline constexpr std::size_t json_depth = 32;
inline constexpr int expression_depth = 100;
/// All terms of a game, after its products are multiplied out.
inline constexpr std::size_t terms = 4'000'000;
/// The same of the expressions that use definitions, each of which is also within `terms`.
inline constexpr std::size_t defined_terms = 30'000'000;
/// The same of a market, whose terms are never held as text.
inline constexpr std::size_t market_terms = 10'000'000;
inline constexpr std::size_t variables = 1'000'000;
/// Of an MPS file.
inline constexpr std::size_t rows = 1'000'000;
inline constexpr std::size_t agents = 100'000;
inline constexpr std::size_t name_bytes = 200;
inline constexpr std::size_t table_cells = 4'000'000;
inline constexpr std::int64_t scenarios = 100'000'000;

// Of a policy game. A year of 1,000 plants with a profile each has 9 million values, in up to 180 MB.

/// The files that are read from its folder, together.
inline constexpr std::size_t network_bytes = 400'000'000;
/// Components times snapshots, and the cells of one file.
inline constexpr std::size_t network_values = 40'000'000;
inline constexpr std::size_t components = 100'000;
inline constexpr std::size_t snapshots = 200'000;
inline constexpr std::size_t policy_leaders = 1'000;
/// Of the general game that `convert` makes of it.
inline constexpr std::size_t converted_variables = 10'000;

}  // namespace nasp::limits
