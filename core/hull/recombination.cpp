#include "core/hull/recombination.hpp"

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
    if (split != nullptr)
      hosts_.push_back({&piece, blocks_, columns_, std::vector<Variants>(split->parts().size())});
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
                               std::span<const double> columns, std::vector<Block>& points,
                               std::vector<double>& weights) const {
  const double weight = columns[host.column];
  const double noise = tol::cancellation * weight;
  std::vector<double> ends{0, weight};
  for (const Variants& part : host.parts) {
    for (double end = 0; const Variant& variant : part.list) {
      if (columns[variant.column] > 0 && (end += columns[variant.column]) < weight - noise)
        ends.push_back(end);
    }
  }
  std::ranges::sort(ends);
  ends.erase(std::unique(ends.begin(), ends.end(), [&](double a, double b) { return b - a <= noise; }),
             ends.end());
  const int player = host.piece->player;
  for (std::size_t k = 1; k < ends.size(); ++k) {
    Stop::note_work(host.piece->values.size());
    Piece point = *host.piece;
    for (std::size_t p = 0; p < host.parts.size(); ++p) {
      const std::vector<Variant>& variants = host.parts[p].list;
      double left = (ends[k - 1] + ends[k]) / 2;
      const auto chosen = std::ranges::find_if(
          variants, [&](const Variant& one) { return (left -= columns[one.column]) < 0; });
      if (chosen == variants.end()) continue;
      const check::Part& part = splits_[player]->parts()[p];
      for (const auto& [j, change] : blocks[chosen->block].columns[chosen->place].image)
        point.values[j] += change;
      for (int j = 0; j < part.primal; ++j) {
        if (j != part.problem.link && j != part.problem.quadratic.column)
          point.values[part.columns[j]] = chosen->piece->values[part.columns[j]];
      }
      for (const int pair : part.pairs) point.polyhedron[pair] = chosen->piece->polyhedron[pair];
    }
    points.push_back(make_block(systems_[player], point));
    weights.push_back(ends[k] - ends[k - 1]);
  }
}

Mixture Recombination::mixture(const Game& game, const std::vector<Block>& blocks,
                               std::span<const double> columns) const {
  if (rows_.empty()) return mixture_of(game, blocks, columns);
  std::vector<Block> points;
  std::vector<double> weights;
  std::vector<bool> is_taken(blocks.size());
  for (const Host& host : hosts_) {
    is_taken[host.block] = true;
    for (const Variants& part : host.parts) {
      for (const Variant& variant : part.list) is_taken[variant.block] = true;
    }
    if (columns[host.column] > 0) take_apart(host, blocks, columns, points, weights);
  }
  for (std::size_t b = 0; b < blocks.size(); ++b) {
    const std::span<const double> own = columns.first(blocks[b].columns.size());
    columns = columns.subspan(own.size());
    if (is_taken[b] || max_norm(own) == 0) continue;
    points.push_back(blocks[b]);
    weights.insert(weights.end(), own.begin(), own.end());
  }
  return mixture_of(game, points, weights);
}

}  // namespace nasp
