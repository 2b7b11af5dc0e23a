#include "core/equilibrium/restricted.hpp"

#include "core/equilibrium/clearing.hpp"
#include "core/equilibrium/pivoting.hpp"
#include "core/hull/faces.hpp"
#include "core/hull/redundancy.hpp"
#include "core/hull/vertices.hpp"
#include "core/lp/mip.hpp"

namespace nasp {
namespace {

std::vector<Relevance> relevance_of(const Game& game, const Criterion* criterion) {
  std::vector<Relevance> relevance;
  for (const Player& player : game.players) {
    relevance.push_back({std::vector<bool>(player.variables.size()), {player.cost}});
    if (criterion != nullptr)
      relevance.back().costs.push_back(criterion->function.means[relevance.size() - 1]);
  }
  const auto couple = [&](Symbol symbol) {
    if (symbol.owner >= 0) relevance[symbol.owner].coupled[symbol.index] = true;
  };
  for (int i = 0; i < length(game.players); ++i) {
    for (const Interaction& term : game.players[i].interactions) {
      couple({i, term.own});
      couple(term.other);
    }
  }
  for (const Market& market : game.markets) {
    for (const SymbolTerm& term : market.excess) couple(term.symbol);
  }
  return relevance;
}

Block generated_or_balas(Run& run, const Piece& piece) {
  const KktSystem& system = run.oracle.systems()[piece.player];
  if (piece.kind != PieceKind::polyhedron) return make_block(system, piece);
  const std::pair key(piece.player, piece.polyhedron);
  if (const auto known = run.generated.find(key); known != run.generated.end()) return known->second;
  const Block block = make_block(system, piece);
  return run.generated[key] = generated_block(block, system.primal, run.oracle.context()).value_or(block);
}

/// An estimate: each non-zero of a block is held by the block, the LP, Clp and its factors.
double bytes_of(const Block& block) {
  double entries = 0;
  for (const BlockColumn& column : block.columns) entries += 2 + length(column.image);
  for (const Constraint& row : block.rows) entries += 2 + length(row.terms);
  return 120 * entries;
}

}  // namespace

std::vector<Block> balas_blocks(const Run& run, const std::vector<Piece>& pieces) {
  std::vector<Block> blocks;
  blocks.reserve(pieces.size());
  double bytes = 0;
  for (const Piece& piece : pieces) {
    if (piece.kind == PieceKind::polyhedron) run.oracle.context().check();
    blocks.push_back(make_block(run.oracle.systems()[piece.player], piece));
    run.oracle.require_memory(bytes += bytes_of(blocks.back()));
  }
  return blocks;
}

std::vector<Block> generated_blocks(Run& run, const std::vector<Piece>& pieces, const Criterion* criterion,
                                    bool grouped) {
  const std::vector<Relevance> relevance = relevance_of(run.game, criterion);
  std::vector<Block> blocks;
  std::vector<std::vector<BlockColumn>> loose(run.players());
  std::vector<std::vector<const Encoding*>> homes(run.players());
  double bytes = 0;
  for (const Piece& piece : pieces) {
    Block block = generated_or_balas(run, piece);
    run.oracle.require_memory(bytes += bytes_of(block));
    if (!block.is_generated()) {
      blocks.push_back(std::move(block));
    } else if (grouped) {
      const std::vector<bool> keep =
          essential_columns(block.columns, relevance[piece.player], run.oracle.context());
      Block& pruned = blocks.emplace_back(Block{piece.player, piece.polyhedron, {}, {}});
      for (std::size_t c = 0; c < keep.size(); ++c) {
        if (keep[c]) pruned.columns.push_back(block.columns[c]);
      }
    } else {
      std::move(block.columns.begin(), block.columns.end(), std::back_inserter(loose[piece.player]));
      homes[piece.player].resize(loose[piece.player].size(), &piece.polyhedron);
    }
  }
  for (int i = 0; i < run.players(); ++i) {
    const std::vector<bool> keep = essential_columns(loose[i], relevance[i], run.oracle.context());
    for (std::size_t c = 0; c < keep.size(); ++c) {
      if (keep[c]) blocks.push_back({i, *homes[i][c], {loose[i][c]}, {}});
    }
  }
  return blocks;
}

std::vector<Piece> complete_hulls(Run& run, std::vector<std::int64_t>& counts) {
  std::vector<Query> queries(run.players());
  for (int i = 0; i < run.players(); ++i) queries[i].player = i;
  const auto leaves = run.oracle.enumerate(queries);
  std::vector<Piece> pieces;
  counts.clear();
  for (int i = 0; i < run.players(); ++i) {
    counts.push_back(std::ssize(leaves[i]));
    for (Encoding& polyhedron : without_faces(run.oracle.systems()[i], leaves[i], run.oracle.context())) {
      pieces.push_back({i, PieceKind::polyhedron, std::move(polyhedron), {}});
    }
  }
  return pieces;
}

std::optional<Mixture> solve_lcp(Run& run, const GameLcp& lcp) {
  if (run.restricted == Restricted::mip && !run.state.careful) {
    if (const auto found = find_by_mip(lcp.problem(), run.oracle.context())) return lcp.mixture(found->point);
  }
  const bool guided = run.coupling && run.options.algorithm != Algorithm::sgm;
  const Search search =
      run.oracle.search(lcp.problem(), guided ? lcp.duality_gap(*run.coupling) : std::vector<double>(), true);
  if (search.solutions.empty()) return std::nullopt;
  return lcp.mixture(search.solutions.back().point);
}

Finding solve_restricted(Run& run, const Game& game, Approximation& approximation) {
  const std::vector<Piece>& pieces = approximation.pieces;
  if (run.restricted == Restricted::lp && run.coupling) {
    return solve_clearing(game, *run.coupling, run.oracle.systems(), balas_blocks(run, pieces),
                          run.oracle.context(), approximation.basis, approximation.clears);
  }
  const bool has_polyhedra = std::any_of(
      pieces.begin(), pieces.end(), [](const Piece& piece) { return piece.kind == PieceKind::polyhedron; });
  const std::vector<Block> blocks = has_polyhedra && run.restricted != Restricted::mip
                                        ? generated_blocks(run, pieces, nullptr, /*grouped=*/false)
                                        : balas_blocks(run, pieces);
  std::optional<Mixture> mixture;
  if (run.restricted == Restricted::lemke) {
    const std::uint64_t seed = run.options.seed + pieces.size();
    mixture = solve_by_lemke(game, blocks, run.state.careful ? Profile() : approximation.last, seed,
                             run.oracle.context());
  }
  if (!mixture) {
    GameLcp lcp(game, blocks);
    if (run.restricted != Restricted::mip) lcp.bound_costs();
    mixture = solve_lcp(run, lcp);
  }
  if (!mixture) return {{}, {ProofKind::exhaustion, -1, {}, 0}};
  approximation.last = mixture->profile;
  return {std::move(*mixture), {}};
}

}  // namespace nasp
