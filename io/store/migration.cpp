#include "io/store/migration.hpp"

#include <set>

namespace nasp {

SolveState migrated(Format1Checkpoint old, Algorithm algorithm) {
  SolveState state;
  Approximation& hulls = old.attempt.approximation;
  state.drops_far_limits = false;
  state.seconds = old.seconds;
  state.journal.nodes = old.attempt.journal.nodes;
  // Later steps ask questions that depend on the units.
  if (hulls.pieces.empty()) state.journal.entries = std::move(old.attempt.journal.entries);
  for (auto& [key, search, parts] : state.journal.entries) {
    key = JournalEntry::unclaimed;
    search.cutoff = infinity;
    for (Solution& solution : search.solutions) search.open.push_back({std::move(solution.encoding)});
    search.solutions.clear();
    for (Node& node : search.open) node.bound = -infinity;
  }
  if (algorithm == Algorithm::sgm) return state;

  // A point or a ray gives way to the whole polyhedron that it lies in.
  std::set<std::pair<int, Encoding>> known;
  for (const Piece& piece : hulls.pieces) {
    if (piece.kind != PieceKind::ray && known.emplace(piece.player, piece.polyhedron).second)
      state.approximation.pieces.push_back({piece.player, PieceKind::polyhedron, piece.polyhedron, {}});
  }
  state.approximation.complete = hulls.complete;
  state.approximation.listings = std::move(hulls.listings);
  state.approximation.extensions = hulls.extensions;
  state.polyhedra = std::move(old.attempt.polyhedra);
  state.rounds = std::move(old.attempt.rounds);
  return state;
}

void migrate_from_format2(SolveState& state) {
  for (Attempt* attempt : {static_cast<Attempt*>(&state), &state.recheck}) {
    if (attempt->stage != Stage::approximate || !attempt->approximation.pieces.empty()) continue;
    for (JournalEntry& entry : attempt->journal.entries) entry.key = JournalEntry::unclaimed;
  }
}

void migrate_from_format6(SolveState& state) {
  if (state.stage == Stage::certify) state.journal.entries.clear();
}

}  // namespace nasp
