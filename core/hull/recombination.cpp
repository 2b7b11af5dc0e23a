#include "core/hull/recombination.hpp"

#include <utility>

#include "core/base/stop.hpp"

namespace nasp {
namespace {

/// An LP could do nothing with a smaller difference.
bool is_alike(double a, double b) { return std::abs(a - b) <= tol::noise * (typical_size + std::abs(a)); }

}  // namespace

Recombination::Recombination(const std::vector<KktSystem>& systems, std::vector<const check::Blocks*> splits)
    : systems_(systems), splits_(std::move(splits)), totals_(systems.size()) {
  for (std::size_t i = 0; i < systems.size(); ++i) {
    if (splits_[i] == nullptr) continue;
    totals_[i].resize(systems[i].primal);
    for (const auto& [row, total] : splits_[i]->split().spans) {
      for (const auto& [j, coefficient] : systems[i].problem.relaxation.row(row)) {
        if (total.index >= 0) totals_[i][j].push_back({total.index, -coefficient / total.coefficient});
      }
    }
  }
}

std::vector<Term> Recombination::difference(const Piece& piece, const Piece& host,
                                            const check::Part& part) const {
  const Quadratic& quadratic = part.problem.quadratic;
  std::vector<Term> image;
  for (int j = 0; j < part.primal; ++j) {
    const int column = part.columns[j];
    const double change = piece.values[column] - host.values[column];
    if (is_alike(piece.values[column], host.values[column]) || j == part.problem.link ||
        j == quadratic.column)
      continue;
    image.push_back({column, change});
    for (const auto& [total, rate] : totals_[piece.player][column]) image.push_back({total, rate * change});
  }
  for (const auto& [first, second, coefficient] : quadratic.products) {
    const auto product = [&, a = part.columns[first], b = part.columns[second]](const Piece& at) {
      return at.values[a] * at.values[b];
    };
    image.push_back({part.columns[quadratic.column], coefficient * (product(piece) - product(host))});
  }
  combine(image);
  return image;
}

Block Recombination::add(const Piece& piece) {
  const check::Blocks* split = piece.kind == PieceKind::point ? splits_[piece.player] : nullptr;
  const int link = split == nullptr ? -1 : split->split().link;
  const auto host = std::ranges::find_if(hosts_, [&](const Host& other) {
    return other.piece->player == piece.player &&
           (link < 0 ||
            std::abs(other.piece->values[link] - piece.values[link]) <= sliver_at(piece.values[link]) / 100);
  });
  Block block{piece.player, {}, {}, {}};
  if (split == nullptr || host == hosts_.end()) {
    block = make_block(systems_[piece.player], piece);
    if (split != nullptr) hosts_.push_back({&piece, columns_, std::vector<Variants>(split->parts().size())});
  } else {
    Stop::note_work(piece.values.size());
    for (std::size_t p = 0; p < host->parts.size(); ++p) {
      const check::Part& part = split->parts()[p];
      auto& [row, variants] = host->parts[p];
      const auto is_same = [&](const Piece* other) {
        for (int j = 0; j < part.primal; ++j) {
          const double value = piece.values[part.columns[j]];
          if (j != part.problem.link && j != part.problem.quadratic.column &&
              !is_alike(other->values[part.columns[j]], value))
            return false;
        }
        return true;
      };
      if (is_same(host->piece) || std::ranges::any_of(variants, is_same, &Variant::piece)) continue;
      if (row < 0) {
        row = length(rows_);
        rows_.push_back({{{host->column, 1}}, 0, false});
      }
      variants.push_back({&piece, blocks_, length(block.columns), columns_ + length(block.columns)});
      rows_[row].terms.push_back({variants.back().column, -1});
      block.columns.push_back({false, 0, difference(piece, *host->piece, part)});
    }
  }
  ++blocks_;
  columns_ += length(block.columns);
  return block;
}

/// Lays each part's variants side by side along the host's weight. Between any two of their ends lies a
/// point.
void Recombination::take_apart(const Host& host, const std::vector<Block>& blocks,
                               std::span<const double> columns, Mixture& mixture) const {
  struct Change {
    double at = 0;
    std::size_t part = 0;
    const Variant* variant = nullptr;  ///< Null for the host's own.
  };
  const double weight = columns[host.column];
  std::vector<Change> changes;
  for (std::size_t p = 0; p < host.parts.size(); ++p) {
    double end = 0;
    for (const Variant& variant : host.parts[p].list) {
      if (columns[variant.column] > 0)
        changes.push_back({std::exchange(end, end + columns[variant.column]), p, &variant});
    }
    if (end > 0) changes.push_back({end, p, nullptr});
  }
  std::ranges::stable_sort(changes, {}, &Change::at);
  const int player = host.piece->player;
  const check::Blocks& split = *splits_[player];
  Piece point = *host.piece;
  std::vector<std::span<const Term>> differences(host.parts.size());
  double start = 0;
  const auto add_share = [&](double end) {
    Stop::note_work(point.values.size());
    Share share{end - start, std::vector<double>(mixture.profile.means[player].size()), point.polyhedron};
    add_scaled(std::span(share.amount).first(point.values.size()), share.weight, point.values);
    add_scaled(mixture.profile.means[player], 1, share.amount);
    mixture.shares[player].push_back(std::move(share));
    start = end;
  };
  const double noise = tol::cancellation * weight;
  for (const auto& [at, p, variant] : changes) {
    if (at >= weight - noise) break;
    if (at > start + noise) add_share(at);
    // The differences keep the totals and the products in step.
    for (const auto& [j, change] : differences[p]) point.values[j] -= change;
    differences[p] =
        variant == nullptr ? std::span<const Term>() : blocks[variant->block].columns[variant->place].image;
    for (const auto& [j, change] : differences[p]) point.values[j] += change;
    const Piece& source = variant == nullptr ? *host.piece : *variant->piece;
    const check::Part& part = split.parts()[p];
    for (int j = 0; j < part.primal; ++j) {
      if (j != part.problem.link && j != part.problem.quadratic.column)
        point.values[part.columns[j]] = source.values[part.columns[j]];
    }
    for (const int pair : part.pairs) point.polyhedron[pair] = source.polyhedron[pair];
  }
  add_share(weight);
}

Mixture Recombination::mixture(const Game& game, const std::vector<Block>& blocks,
                               std::span<const double> columns) const {
  if (rows_.empty()) return mixture_of(game, blocks, columns);
  std::vector<double> others(columns.begin(), columns.end());
  for (const Host& host : hosts_) {
    others[host.column] = 0;
    for (const Variants& part : host.parts) {
      for (const Variant& variant : part.list) others[variant.column] = 0;
    }
  }
  Mixture mixture = mixture_of(game, blocks, others);
  for (const Host& host : hosts_) {
    if (columns[host.column] > 0) take_apart(host, blocks, columns, mixture);
  }
  return mixture;
}

}  // namespace nasp
