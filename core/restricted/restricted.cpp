#include "core/restricted/restricted.hpp"

#include "core/hull/reduction.hpp"
#include "core/hull/settled.hpp"
#include "core/lp/mip.hpp"
#include "core/restricted/clearing.hpp"
#include "core/restricted/lemke.hpp"
#include "core/tree/node_solver.hpp"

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
  return run.generated[key] = generated_block(block, system.primal).value_or(block);
}

std::vector<Block> blocks_of(const Run& run, const std::vector<Piece>& pieces, const auto& block_of) {
  std::vector<Block> blocks;
  blocks.reserve(pieces.size());
  double bytes = 0;
  for (const Piece& piece : pieces) {
    if (piece.kind == PieceKind::polyhedron) Stop::poll();
    blocks.push_back(block_of(piece));
    run.oracle.require_memory(bytes += bytes_in_lp(blocks.back()));
  }
  return blocks;
}

Finding solve_by_clearing(const Run& run, const Game& game, Approximation& hulls) {
  // Without markets, each player's best point is all that counts.
  std::vector<const check::Blocks*> splits(run.players());
  for (int i = 0; i < run.players() && !game.markets.empty(); ++i) {
    if (const Decomposition* found = run.oracle.decomposition(i)) splits[i] = &found->blocks;
  }
  for (const Cut& cut : run.subgame != nullptr ? run.subgame->cuts : std::span<const Cut>())
    splits[cut.player] = nullptr;
  Recombination recombination(run.oracle.systems(), std::move(splits));
  const std::vector<Block> blocks =
      blocks_of(run, hulls.pieces, [&](const Piece& piece) { return recombination.add(piece); });
  return solve_clearing(game, *run.plan.coupling, run.oracle.systems(), blocks, &recombination,
                        run.oracle.precision(), hulls.basis, hulls.clears);
}

}  // namespace

std::vector<Block> balas_blocks(const Run& run, const std::vector<Piece>& pieces) {
  return blocks_of(run, pieces,
                   [&](const Piece& piece) { return make_block(run.oracle.systems()[piece.player], piece); });
}

std::vector<Block> generated_blocks(Run& run, const std::vector<Piece>& pieces, const Criterion* criterion,
                                    bool grouped) {
  const std::vector<Relevance> relevance = relevance_of(run.game, criterion);
  std::vector<Block> blocks;
  std::vector<std::vector<BlockColumn>> loose(run.players());
  std::vector<std::vector<const Encoding*>> polyhedra(run.players());
  double bytes = 0;
  for (const Piece& piece : pieces) {
    Block block = generated_or_balas(run, piece);
    run.oracle.require_memory(bytes += bytes_in_lp(block));
    if (!block.is_generated()) {
      blocks.push_back(std::move(block));
    } else if (grouped) {
      const std::vector<bool> keep =
          essential_columns(block.columns, relevance[piece.player], run.oracle.precision());
      Block& pruned = blocks.emplace_back(Block{piece.player, piece.polyhedron, {}, {}});
      for (std::size_t c = 0; c < keep.size(); ++c) {
        if (keep[c]) pruned.columns.push_back(block.columns[c]);
      }
    } else {
      std::move(block.columns.begin(), block.columns.end(), std::back_inserter(loose[piece.player]));
      polyhedra[piece.player].resize(loose[piece.player].size(), &piece.polyhedron);
    }
  }
  for (int i = 0; i < run.players(); ++i) {
    const std::vector<bool> keep = essential_columns(loose[i], relevance[i], run.oracle.precision());
    for (std::size_t c = 0; c < keep.size(); ++c) {
      if (keep[c]) blocks.push_back({i, *polyhedra[i][c], {loose[i][c]}, {}});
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
    for (Encoding& polyhedron : without_faces(run.oracle.systems()[i], leaves[i])) {
      pieces.push_back({i, PieceKind::polyhedron, std::move(polyhedron), {}});
    }
  }
  return pieces;
}

std::optional<Mixture> solve_by_mip(Run& run, const Game& game, const std::vector<Piece>& pieces,
                                    double least_weight) {
  std::vector<Block> blocks = balas_blocks(run, pieces);
  // Cbc has no presolve for sets, so it would branch on every degenerate row of a polyhedron with one vertex.
  // Only the paper's algorithms keep Balas's blocks for the others.
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    Block generated = generated_or_balas(run, pieces[b]);
    const auto is_point = [](const BlockColumn& column) { return column.weight > 0; };
    const bool one_vertex = std::count_if(generated.columns.begin(), generated.columns.end(), is_point) == 1;
    if (one_vertex || run.plan.loop == Method::best_responses) blocks[b] = std::move(generated);
  }
  const Game reduced = Settled(blocks, run.players()).cleared(game);
  const GameLcp lcp(reduced, blocks, least_weight);
  // Players who never meet have only their own LPs to solve, which the duality gap tells Cbc.
  const bool apart = run.plan.coupling && run.game.markets.empty();
  const auto found =
      find_by_mip(lcp.problem(), apart ? lcp.duality_gap(*run.plan.coupling) : std::vector<double>());
  if (!found) return std::nullopt;
  NodeSolver checker(lcp.problem(), {}, run.oracle.precision());
  if (checker.solve(*found) == LpStatus::infeasible) return std::nullopt;
  return lcp.mixture(checker.lp().values());
}

std::optional<Mixture> solve_by_branching(Run& run, const GameLcp& lcp) {
  const bool guided = run.plan.coupling && run.plan.loop != Method::sgm;
  const Search search =
      run.oracle.search(make_problem(lcp.problem()),
                        guided ? lcp.duality_gap(*run.plan.coupling) : std::vector<double>(), true);
  if (search.solutions.empty()) return std::nullopt;
  return lcp.mixture(search.solutions.back().point);
}

Finding solve_restricted(Run& run, const Game& game, Approximation& approximation) {
  const std::vector<Piece>& pieces = approximation.pieces;
  std::vector<Block> blocks;
  std::optional<Game> reduced;
  for (const Method method : run.plan.restricted) {
    note(method, run.state.methods);
    if (method == Method::clearing_lp) return solve_by_clearing(run, game, approximation);
    if (method != Method::cbc && !reduced) {
      const auto is_polyhedron = [](const Piece& piece) { return piece.kind == PieceKind::polyhedron; };
      blocks = std::any_of(pieces.begin(), pieces.end(), is_polyhedron)
                   ? generated_blocks(run, pieces, nullptr, /*grouped=*/false)
                   : balas_blocks(run, pieces);
      reduced = Settled(blocks, run.players()).cleared(game);
    }
    std::optional<Mixture> mixture;
    if (method == Method::cbc) {
      mixture = solve_by_mip(run, game, pieces, 0);
    } else if (method == Method::lemke) {
      mixture = solve_by_lemke(*reduced, blocks, run.plan.careful ? Profile() : approximation.last,
                               run.options.seed + pieces.size());
    } else {
      GameLcp lcp(*reduced, blocks);
      lcp.bound_costs();
      mixture = solve_by_branching(run, lcp);
    }
    if (!mixture) continue;
    approximation.last = mixture->profile;
    return {std::move(*mixture), {}};
  }
  return {{}, {ProofKind::exhaustion, -1, {}, 0}};
}

}  // namespace nasp
