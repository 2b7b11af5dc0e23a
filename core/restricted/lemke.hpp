#pragma once

#include <optional>

#include "core/hull/block.hpp"
#include "core/lp/answer.hpp"

namespace nasp {

/// Find z >= 0 with w = M z + q >= 0 and z . w = 0.
struct DenseLcp {
  explicit DenseLcp(int size) : matrix(static_cast<std::size_t>(size) * size), offset(size) {}

  double& at(int row, int column) { return matrix[row * offset.size() + column]; }

  std::vector<double> matrix;  ///< M, row after row.
  std::vector<double> offset;  ///< q
};

/// Lemke's method with a lexicographic ratio test, from the positive covering vector `cover`.
/// Nothing is returned when it ends on a ray, or its answer fails a check against the problem.
std::optional<std::vector<double>> lemke(const DenseLcp& problem, std::span<const double> cover);

/// An equilibrium of the game over points and rays, by Lemke's method.
///
/// Without rays and markets, the game is a polymatrix game, in which every path leads to an equilibrium. The
/// first is traced from `prior`, if given, so that the loop's next equilibrium tends to be near its last.
/// Nothing found is no proof that there is none.
std::optional<Mixture> solve_by_lemke(const Game& game, const std::vector<Block>& blocks,
                                      const Profile& prior, std::uint64_t seed);

}  // namespace nasp
