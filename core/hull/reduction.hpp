#pragma once

#include "core/hull/block.hpp"
#include "core/tree/tree.hpp"

// Ways to write the same hull with fewer polyhedra, rows and columns.

namespace nasp {

/// The polyhedra that a hull needs, in the order given: those that are not faces of another in the
/// player's own variables.
std::vector<Encoding> without_faces(const KktSystem& system, const std::vector<Leaf>& leaves);

/// The same block written as its vertices and extreme rays, by the double description method.
/// Nothing is returned if they are too many to be of use, or rounding has spoilt them.
std::optional<Block> generated_block(const Block& block, int primal);

/// What matters about a player's strategy.
struct Relevance {
  std::vector<bool> coupled;               ///< The primal columns that meet another player or a market.
  std::vector<std::vector<double>> costs;  ///< Functions of the primal columns, each the better the lower.
};

/// Which points and rays to keep. A point goes if a mixture of other points has the same coupled columns and
/// no higher costs, and a ray if it is there twice.
std::vector<bool> essential_columns(std::span<const BlockColumn> columns, const Relevance& relevance,
                                    Precision precision);

}  // namespace nasp
