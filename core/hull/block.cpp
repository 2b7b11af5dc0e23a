#include "core/hull/block.hpp"

#include "core/base/error.hpp"
#include "core/base/stop.hpp"

namespace nasp {
namespace {

constexpr int weight_column = 0;

/// A column of the KKT system as origin * weight + sign * the block's column.
struct Substitution {
  double origin = 0;
  double sign = 1;
  int column = -1;  ///< None if the column is fixed.
  bool free = false;
};

/// A bound as the origin saves a row. But values near 0 lose their digits as distances from a far bound.
Substitution substitution_for(Interval bounds, int column) {
  constexpr double near = 64;
  if (bounds.lower == bounds.upper) return {bounds.lower, 1, -1, false};
  if (bounds.lower >= -near) return {bounds.lower, 1, column, false};
  if (bounds.upper <= near) return {bounds.upper, -1, column, false};
  return {0, 1, column, true};
}

/// Appends sign * (terms - bound * weight) >= 0, or = 0.
void add_side(std::vector<Term> terms, Sum origin, double bound, double sign, bool equality, Block& block) {
  origin.add(-bound);
  if (origin.beyond(tol::data) != 0) terms.push_back({weight_column, origin.value});
  // The polyhedron is not empty, so a row without variables holds.
  if (terms.empty() || (terms.size() == 1 && terms[0].index == weight_column)) return;
  for (Term& term : terms) term.coefficient *= sign;
  block.rows.push_back({std::move(terms), 0, equality});
}

void add_sides(const std::vector<Term>& terms, Sum origin, Interval range, Block& block) {
  const bool equality = range.lower == range.upper;
  if (std::isfinite(range.lower)) add_side(terms, origin, range.lower, 1, equality, block);
  if (std::isfinite(range.upper) && !equality) add_side(terms, origin, range.upper, -1, false, block);
}

}  // namespace

Block homogenize(const KktSystem& system, const Piece& piece, const Bounds& bounds) {
  Block block{piece.player, piece.polyhedron, {}, {}};
  block.columns.push_back({false, 1, {}});
  std::vector<Substitution> substitutions;
  for (int j = 0; j < length(bounds.columns); ++j) {
    const auto [lower, upper] = bounds.columns[j];
    const Substitution& to =
        substitutions.emplace_back(substitution_for(bounds.columns[j], length(block.columns)));
    if (j < system.primal && to.origin != 0) block.columns[weight_column].image.push_back({j, to.origin});
    if (to.column < 0) continue;
    block.columns.push_back({to.free, 0, {}});
    if (j < system.primal) block.columns.back().image.push_back({j, to.sign});
    const Interval rest{to.free || to.sign < 0 ? lower : -infinity,
                        to.free || to.sign > 0 ? upper : infinity};
    add_sides({{to.column, to.sign}}, {to.origin, std::abs(to.origin)}, rest, block);
  }
  for (int r = 0; r < length(bounds.rows); ++r) {
    std::vector<Term> terms;
    Sum origin;
    for (const Term& term : system.problem.relaxation.row(r)) {
      const Substitution& to = substitutions[term.index];
      origin.add(term.coefficient * to.origin);
      if (to.column >= 0) terms.push_back({to.column, term.coefficient * to.sign});
    }
    add_sides(terms, origin, bounds.rows[r], block);
  }
  return block;
}

Block make_block(const KktSystem& system, const Piece& piece) {
  Stop::note_work(piece.values.size());
  if (piece.kind != PieceKind::polyhedron) {
    return {piece.player,
            piece.polyhedron,
            {{false, piece.kind == PieceKind::point ? 1.0 : 0.0, sparse(piece.values)}},
            {}};
  }
  Bounds bounds;
  if (!restrict_bounds(system.problem, piece.polyhedron, bounds))
    throw NumericalError("a hull has an empty polyhedron");
  return homogenize(system, piece, bounds);
}

double bytes_in_lp(const Block& block) {
  double entries = 0;
  for (const BlockColumn& column : block.columns) entries += 2 + length(column.image);
  for (const Constraint& row : block.rows) entries += 2 + length(row.terms);
  return 120 * entries;
}

int add_columns(const Block& block, Polyhedron& lp) {
  const int first = length(lp.columns);
  for (const BlockColumn& column : block.columns) lp.add_column(column.free ? unrestricted : nonnegative);
  return first;
}

int add_rows(const Block& block, int first_column, Polyhedron& lp) {
  const int first = length(lp.rows);
  for (Constraint row : block.rows) {
    for (Term& term : row.terms) term.index += first_column;
    lp.add_row(row.terms, row.range());
  }
  return first;
}

void require_weight(const Block& block, Placement place, double least, Lpcc& problem) {
  // When all its slacks are 0, a block can only move along lines, which all of a player's polyhedra share.
  Polyhedron& lp = problem.relaxation;
  std::vector<Term> activity;
  std::vector<Term> weight;
  for (int c = 0; c < length(block.columns); ++c) {
    const BlockColumn& column = block.columns[c];
    if (!column.free) activity.push_back({place.first_column + c, 1});
    if (column.weight != 0) weight.push_back({place.first_column + c, column.weight / least});
  }
  for (int r = 0; r < length(block.rows); ++r) {
    const std::span<const Term> terms = lp.row(place.first_row + r);
    const auto is_free = [&](const Term& term) { return lp.columns[term.index] == unrestricted; };
    if (block.rows[r].equality || std::none_of(terms.begin(), terms.end(), is_free)) continue;
    activity.insert(activity.end(), terms.begin(), terms.end());
  }
  combine(activity);
  const Slack active = Slack::of_row(lp.add_row(activity, nonnegative));
  if (least == 1) {
    problem.pairs.push_back({active, Slack::of_row(lp.add_row(weight, at_most(1))).upper()});
    return;
  }
  const int missing = lp.add_column(nonnegative);
  weight.push_back({missing, 1});
  lp.add_row(weight, at_least(1));
  problem.pairs.push_back({active, Slack::of_column(missing)});
}

void price_blocks(const std::vector<Block>& blocks, const std::vector<std::vector<double>>& primal_costs,
                  std::span<double> cost) {
  for (std::size_t at = 0; const Block& block : blocks) {
    for (const BlockColumn& column : block.columns)
      cost[at++] = dot(column.image, primal_costs[block.player]).beyond(tol::data);
  }
}

Share share_of(const Block& block, std::span<const double> columns, int primal, double noise) {
  Share share;
  std::vector<Sum> amount(primal);
  for (std::size_t c = 0; c < block.columns.size(); ++c) {
    share.weight += columns[c] * block.columns[c].weight;
    for (const Term& term : block.columns[c].image) amount[term.index].add(columns[c] * term.coefficient);
  }
  for (const Sum& sum : amount) share.amount.push_back(sum.beyond(noise));
  return share;
}

Mixture mixture_of(const Game& game, const std::vector<Block>& blocks, std::span<const double> columns) {
  Mixture mixture{std::vector<std::vector<Share>>(game.players.size()), zero_profile(game)};
  for (const Block& block : blocks) {
    const std::span<const double> own = columns.first(block.columns.size());
    columns = columns.subspan(own.size());
    if (max_norm(own) == 0) continue;
    Share share = share_of(block, own, length(game.players[block.player].variables), tol::accumulated);
    share.polyhedron = block.polyhedron;
    if (share.weight > 0 || max_norm(share.amount) > 0)
      mixture.shares[block.player].push_back(std::move(share));
  }
  for (std::size_t i = 0; i < game.players.size(); ++i) {
    for (std::size_t c = 0; c < mixture.profile.means[i].size(); ++c) {
      Sum sum;
      for (const Share& share : mixture.shares[i]) sum.add(share.amount[c]);
      mixture.profile.means[i][c] = sum.beyond(tol::solved);
    }
  }
  return mixture;
}

}  // namespace nasp
